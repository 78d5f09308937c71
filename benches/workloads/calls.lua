local discs, moves = 22 + tonumber(io.read()), 0
local function tower()
  if discs > 0 then
    discs = discs - 1
    tower()
    moves = moves + 1
    tower()
    discs = discs + 1
  end
end
tower()
print(moves)
