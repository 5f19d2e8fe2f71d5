local floor = math.floor
local function grow(self, by) self.size = (self.size + by) % 100 end
local Square, Triangle, Strip = { grow = grow }, { grow = grow }, {}
function Square:area() return self.size * self.size end
function Triangle:area() return floor(self.size * self.size / 2) end
function Strip:area() return self.size * self.width end
function Strip:grow(by) self.size = (self.size + by) % 50; self.width = by end
local classes = { { __index = Square }, { __index = Triangle }, { __index = Strip } }

local shapes, total = {}, 0
for i = 0, 999 do shapes[i + 1] = setmetatable({ size = i % 100, width = 0 }, classes[i % 3 + 1]) end
for round = 0, 4999 do
  for i = 1, 1000 do
    local shape = shapes[i]
    shape:grow(round)
    total = (total + shape:area()) % 1000003
  end
end
print(total)
