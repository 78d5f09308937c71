local mile, skies, trail = tonumber(io.read()), { "clear", "grey", "low" }, {}
for _ = 1, 1000000 do
  mile = mile + 1
  io.write("Mile ", mile, ", and the sky is ", skies[mile % 3 + 1], ".\n")
  trail[#trail + 1] = "."
end
print(#table.concat(trail))
