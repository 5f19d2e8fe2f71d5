#include <stdio.h>

enum { n = 150 };
int a[n * n], b[n * n], c[n * n];

int main(void) {
  int check = 0;
  for (int i = 0; i < n * n; i++) { a[i] = i % 7; b[i] = i % 11; }
  for (int round = 0; round < 10; round++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) {
        int sum = 0;
        for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
        c[i * n + j] = sum;
        check = (check + sum) % 1000003;
      }
  printf("%d\n", check);
}
