#include <stdio.h>

enum { size = 200000 };
char mark[size];

int main(void) {
  int total = 0;
  for (int round = 0; round < 100; round++) {
    for (int i = 2; i < size; i++) mark[i] = 'p';
    for (int i = 2; i < size; i++)
      if (mark[i] == 'p') {
        total++;
        for (int j = i + i; j < size; j += i) mark[j] = 'c';
      }
  }
  printf("%d\n", total);
}
