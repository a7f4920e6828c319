function void quiet()
    return 1
end
function int main()
    local int a, cells[2]
    local int* p
    a = p
    p = a * 2
    a = *a
    cells = 1
    a = a >> a
    call printInt, 0
    return
end
