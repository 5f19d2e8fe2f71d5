---@alias Tree { left: Tree?, right: Tree?, value: integer }

---@param depth integer
---@param value integer
---@return Tree
local function build(depth, value)
  if depth == 0 then return { value = value } end
  return { value = value, left = build(depth - 1, value + 1), right = build(depth - 1, value * 3 % 1000) }
end

---@param tree Tree?
---@param weight integer
---@return integer
local function sum(tree, weight)
  if not tree then return 0 end
  return tree.value * weight + sum(tree.left, weight) - sum(tree.right, 1)
end

local total = 0
for round = 0, 15 do
  local tree = build(16, round)
  for walk = 0, 7 do total = total + sum(tree, walk) end
end
print(total)
