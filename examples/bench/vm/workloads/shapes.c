#include <stdio.h>
#include <stdlib.h>

typedef struct Shape Shape;
typedef struct { int (*area)(Shape *); void (*grow)(Shape *, int); } Class;
struct Shape { const Class *class; int size, width; };

static void grow(Shape *s, int by) { s->size = (s->size + by) % 100; }
static void grow_strip(Shape *s, int by) { s->size = (s->size + by) % 50; s->width = by; }
static int square(Shape *s) { return s->size * s->size; }
static int triangle(Shape *s) { return s->size * s->size / 2; }
static int strip(Shape *s) { return s->size * s->width; }
static const Class classes[] = { { square, grow }, { triangle, grow }, { strip, grow_strip } };

int main(void) {
  Shape *shapes[1000];
  int total = 0;
  for (int i = 0; i < 1000; i++) {
    shapes[i] = malloc(sizeof(Shape));
    *shapes[i] = (Shape){ &classes[i % 3], i % 100, 0 };
  }
  for (int round = 0; round < 5000; round++)
    for (int i = 0; i < 1000; i++) {
      Shape *shape = shapes[i];
      shape->class->grow(shape, round);
      total = (total + shape->class->area(shape)) % 1000003;
    }
  printf("%d\n", total);
}
