local casts, fish = 0, 0
local pier
local function bite()
  fish = fish + 1
  io.write("A mackerel.\n")
  return pier()
end
function pier()
  casts = casts + 1
  io.write("Cast ", casts, ", with ", fish, " in the bucket.\n")
  local move = io.read()
  if move == "reel" then return bite() elseif move == "wait" then return pier() end
end
pier()
