local n, found = 12, 0
local column, rising, falling = {}, {}, {}
for i = 1, 2 * n do column[i], rising[i], falling[i] = 0, 0, 0 end

---@param row integer
local function place(row)
  if row == n then found = found + 1; return end
  for i = 1, n do
    if column[i] == 0 and rising[row + i] == 0 and falling[row - i + n + 1] == 0 then
      column[i], rising[row + i], falling[row - i + n + 1] = 1, 1, 1
      place(row + 1)
      column[i], rising[row + i], falling[row - i + n + 1] = 0, 0, 0
    end
  end
end

place(0)
print(found)
