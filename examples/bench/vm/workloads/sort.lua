local n, seed, floor = 100000, 0, math.floor

---@param a integer[]
local function fill(a)
  for i = 1, n do seed = (seed * 1021 + 24631) % 1048573; a[i] = seed end
end

---@param a integer[]
---@param low integer
---@param high integer
local function quicksort(a, low, high)
  local i, j, pivot = low, high, a[floor((low + high) / 2)]
  while i <= j do
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then a[i], a[j] = a[j], a[i]; i = i + 1; j = j - 1 end
  end
  if low < j then quicksort(a, low, j) end
  if i < high then quicksort(a, i, high) end
end

---@param a integer[]
---@param at integer
---@param size integer
local function sift(a, at, size)
  while 2 * at <= size do
    local child = 2 * at
    if child < size and a[child] < a[child + 1] then child = child + 1 end
    if a[at] >= a[child] then return end
    a[at], a[child] = a[child], a[at]
    at = child
  end
end

---@param a integer[]
local function heapsort(a)
  for i = floor(n / 2), 1, -1 do sift(a, i, n) end
  for i = n, 2, -1 do a[1], a[i] = a[i], a[1]; sift(a, 1, i - 1) end
end

local a, check = {}, 0
for _ = 1, 4 do
  fill(a); quicksort(a, 1, n); check = check + a[floor(n / 3) + 1]
  fill(a); heapsort(a); check = check + a[floor(n / 7) + 1]
end
print(check)
