#include <stdio.h>

enum { n = 12 };
static int found, column[n], rising[2 * n], falling[2 * n];

static void place(int row) {
  if (row == n) { found++; return; }
  for (int i = 0; i < n; i++)
    if (!column[i] && !rising[row + i] && !falling[row - i + n]) {
      column[i] = rising[row + i] = falling[row - i + n] = 1;
      place(row + 1);
      column[i] = rising[row + i] = falling[row - i + n] = 0;
    }
}

int main(void) {
  place(0);
  printf("%d\n", found);
}
