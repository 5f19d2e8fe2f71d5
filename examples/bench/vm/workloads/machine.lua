local code, stack, memory, size, sp, floor = {}, {}, { [0] = 0, 0 }, 0, 0, math.floor

---@param op integer
---@param operand integer
local function put(op, operand) code[size] = op; code[size + 1] = operand; size = size + 2 end
---@param value integer
local function push(value) sp = sp + 1; stack[sp] = value end
---@return integer
local function pop() sp = sp - 1; return stack[sp + 1] end

local function run()
  local pc = 0
  while pc < size do
    local op, operand = code[pc], code[pc + 1]
    pc = pc + 2
    if op == 0 then push(memory[operand])
    elseif op == 1 then memory[operand] = pop()
    elseif op == 2 then push(pop() + operand)
    elseif op == 3 then push(pop() * operand)
    elseif op == 4 then push(floor(pop() / operand))
    elseif op == 5 then push(pop() % operand)
    elseif op == 6 then if pop() == 0 then pc = operand end
    else pc = operand end
  end
end

put(0, 0); put(2, -1); put(6, 36)
put(0, 1); put(2, 1); put(1, 1)
put(0, 0); put(5, 2); put(6, 28)
put(0, 0); put(3, 3); put(2, 1); put(1, 0); put(7, 0)
put(0, 0); put(4, 2); put(1, 0); put(7, 0)
for i = 1, 19999 do memory[0] = i; run() end
print(memory[1])
