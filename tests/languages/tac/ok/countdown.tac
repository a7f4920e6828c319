function int main()
    local int n
    n = 3
again:
    param n
    call printInt, 1
    n = n - 1
    if n > 0 goto again
    return 0
end
