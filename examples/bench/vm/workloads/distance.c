#include <stdio.h>
#include <stdlib.h>

enum { n = 1000 };
static int seed;

static int min(int a, int b) { return a < b ? a : b; }

static void fill(char *text) {
  for (int i = 0; i < n; i++) { seed = (seed * 75 + 74) % 65537; text[i] = 97 + seed % 4; }
}

static int distance(const char *a, const char *b, int **table) {
  for (int i = 0; i <= n; i++) table[i][0] = table[0][i] = i;
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) {
      int cost = a[i - 1] != b[j - 1];
      table[i][j] = min(min(table[i - 1][j], table[i][j - 1]) + 1, table[i - 1][j - 1] + cost);
    }
  return table[n][n];
}

int main(void) {
  char a[n], b[n];
  int *table[n + 1], total = 0;
  for (int i = 0; i <= n; i++) table[i] = calloc(n + 1, sizeof(int));
  for (int i = 0; i < 20; i++) { fill(a); fill(b); total += distance(a, b, table); }
  printf("%d\n", total);
}
