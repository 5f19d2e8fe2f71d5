#include <stdio.h>

int main(void) {
  for (int i = 0; i < 1000000; i++) printf("%7d:%11d %d\n", i, i % 1000 * i, -i);
}
