global int twice
global int twice
global int number = "text"
return 1
function void quiet(int a[2])
    param 1
end
function int main()
    local int a
    local void hole
    local int none[0]
    b = 1
    a = 4294967296
    a = a * a >> 1
    call quiet, 1
    a = call quiet, 0
    call missing, 0
    goto nowhere
end
function int open()
