#include <stdio.h>
#include <stdlib.h>

typedef struct Node { int key; struct Node *left, *right; } Node;
static Node *root;
static int seed;

static int next_random(void) { return seed = (seed * 75 + 74) % 65537; }

static void insert(int key) {
  Node **at = &root;
  while (*at) {
    if (key == (*at)->key) return;
    at = key < (*at)->key ? &(*at)->left : &(*at)->right;
  }
  *at = calloc(1, sizeof(Node));
  (*at)->key = key;
}

static int contains(int key) {
  for (Node *at = root; at; at = key < at->key ? at->left : at->right)
    if (key == at->key) return 1;
  return 0;
}

int main(void) {
  int hits = 0;
  for (int i = 0; i < 20000; i++) insert(next_random());
  for (int i = 0; i < 2000000; i++) hits += contains(next_random());
  printf("%d\n", hits);
}
