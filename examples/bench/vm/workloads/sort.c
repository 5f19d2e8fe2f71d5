#include <stdio.h>

enum { n = 100000 };
static int seed, numbers[n];

static void fill(int *a) {
  for (int i = 0; i < n; i++) a[i] = seed = (seed * 1021 + 24631) % 1048573;
}

static void swap(int *a, int i, int j) { int t = a[i]; a[i] = a[j]; a[j] = t; }

static void quicksort(int *a, int low, int high) {
  int i = low, j = high, pivot = a[(low + high) / 2];
  while (i <= j) {
    while (a[i] < pivot) i++;
    while (a[j] > pivot) j--;
    if (i <= j) swap(a, i++, j--);
  }
  if (low < j) quicksort(a, low, j);
  if (i < high) quicksort(a, i, high);
}

static void sift(int *a, int at, int size) {
  while (2 * at + 1 < size) {
    int child = 2 * at + 1;
    if (child + 1 < size && a[child] < a[child + 1]) child++;
    if (a[at] >= a[child]) return;
    swap(a, at, child);
    at = child;
  }
}

static void heap_sort(int *a) {
  for (int i = n / 2 - 1; i >= 0; i--) sift(a, i, n);
  for (int i = n - 1; i > 0; i--) { swap(a, 0, i); sift(a, 0, i); }
}

int main(void) {
  int check = 0;
  for (int round = 0; round < 4; round++) {
    fill(numbers); quicksort(numbers, 0, n - 1); check += numbers[n / 3];
    fill(numbers); heap_sort(numbers); check += numbers[n / 7];
  }
  printf("%d\n", check);
}
