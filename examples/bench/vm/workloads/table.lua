local write, format = io.write, string.format
io.stdout:setvbuf("full")
for i = 0, 999999 do write(format("%7d:%11d %d\n", i, i % 1000 * i, -i)) end
