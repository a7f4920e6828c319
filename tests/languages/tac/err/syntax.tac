function int main()
    local int a
    a = 1 +
    if a goto
    a = 1 + 2 + 3
end
