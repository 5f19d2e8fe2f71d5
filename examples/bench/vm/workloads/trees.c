#include <stdio.h>
#include <stdlib.h>

typedef struct Tree { struct Tree *left, *right; int value; } Tree;

static Tree *build(int depth, int value) {
  Tree *tree = malloc(sizeof(Tree));
  *tree = (Tree){ NULL, NULL, value };
  if (depth > 0) {
    tree->left = build(depth - 1, value + 1);
    tree->right = build(depth - 1, value * 3 % 1000);
  }
  return tree;
}

static int sum(Tree *tree, int weight) {
  return tree ? tree->value * weight + sum(tree->left, weight) - sum(tree->right, 1) : 0;
}

int main(void) {
  int total = 0;
  for (int round = 0; round < 16; round++) {
    Tree *tree = build(16, round);
    for (int walk = 0; walk < 8; walk++) total += sum(tree, walk);
  }
  printf("%d\n", total);
}
