local n, seed, min = 1000, 0, math.min

---@param text integer[]
local function fill(text)
  for i = 1, n do seed = (seed * 75 + 74) % 65537; text[i] = 97 + seed % 4 end
end

---@param a integer[]
---@param b integer[]
---@param rows integer[][]
---@return integer
local function distance(a, b, rows)
  for i = 0, n do rows[i][0] = i; rows[0][i] = i end
  for i = 1, n do
    for j = 1, n do
      local cost = a[i] == b[j] and 0 or 1
      rows[i][j] = min(min(rows[i - 1][j], rows[i][j - 1]) + 1, rows[i - 1][j - 1] + cost)
    end
  end
  return rows[n][n]
end

local a, b, rows, total = {}, {}, {}, 0
for i = 0, n do rows[i] = {} end
for _ = 1, 20 do fill(a); fill(b); total = total + distance(a, b, rows) end
print(total)
