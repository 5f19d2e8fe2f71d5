#include <stdio.h>

static int code[64], stack[16], memory[2], size, pc, sp;

static void put(int op, int operand) { code[size++] = op; code[size++] = operand; }
static void push(int value) { stack[sp++] = value; }
static int pop(void) { return stack[--sp]; }

static void run(void) {
  for (pc = 0; pc < size;) {
    int op = code[pc], operand = code[pc + 1];
    pc += 2;
    if (op == 0) push(memory[operand]);
    else if (op == 1) memory[operand] = pop();
    else if (op == 2) push(pop() + operand);
    else if (op == 3) push(pop() * operand);
    else if (op == 4) push(pop() / operand);
    else if (op == 5) push(pop() % operand);
    else if (op == 6) { if (pop() == 0) pc = operand; }
    else pc = operand;
  }
}

int main(void) {
  put(0, 0); put(2, -1); put(6, 36);
  put(0, 1); put(2, 1); put(1, 1);
  put(0, 0); put(5, 2); put(6, 28);
  put(0, 0); put(3, 3); put(2, 1); put(1, 0); put(7, 0);
  put(0, 0); put(4, 2); put(1, 0); put(7, 0);
  for (int i = 1; i < 20000; i++) { memory[0] = i; run(); }
  printf("%d\n", memory[1]);
}
