# Three-address code, written by hand. It prints the factorial of 10.

function int factorial(int n)
    temp int t1
    if n > 1 goto recurse
    return 1
recurse:
    t1 = n - 1
    param t1
    t1 = call factorial, 1
    t1 = n * t1
    return t1
end

function int main()
    temp int t1
    param 10
    t1 = call factorial, 1
    param t1
    call printInt, 1
    param '\n'
    call printChar, 1
    return 0
end
