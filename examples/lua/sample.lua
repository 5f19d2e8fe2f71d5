local limit <const> = 0x10
for i = 1, limit do
  print(i .. [[ squared is ]] .. -i^2)
end
