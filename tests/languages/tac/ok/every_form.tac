# Every form of the text format. People keep TAC files, so every release must read this one:
# add to it, but never change a line.
global int zero
global int answer = 42
global char letter = 'A'
global int table[4]
global char word[4] = "abc"
global char* text = "two\twords\041\n"
global int* second = &table + 4   // in bytes
global void* nothing = 0

function void show(int n)
    param n
    call printInt, 1
    param ' '
    call printChar, 1
    return
end

function int main()
    local int a, b, cells[2]
    local char c
    local int* p
    temp int t1, t.2
    100: a = -7
    101: b = + a
    102: b = - b
    103: t1 = a + b
    104: t1 = t1 - a
    105: t1 = t1 * 6
    106: t1 = t1 / 4
    107: t1 = t1 % 6
    108: t.2 = t1-1
    109: param t1
    110: param t.2
    111: t1 = call pair, 2
    112: param t1
    113: call show, 1

    t1 = answer & 15
    t.2 = a >> 1
    param t1
    call show, 1
    param t.2
    call show, 1
    t1 = b * 3 >> 2
    t.2 = ! zero
    param t1
    param t.2
    t1 = call pair, 2
    param t1
    call show, 1
    t1 = a < b
    t.2 = a >= b ? 8 : 9
    param t1
    param t.2
    t1 = call pair, 2
    param t1
    call show, 1

memory:
    p = &a
    *p = 5
    t1 = *p
    cells[4] = t1
    t1 = cells[4]
    *second = t1
    p = table + 4
    t1 = p[0]
    param t1
    call show, 1
    (char) table[8] = letter
    c = (char) table[8]
    word[1] = c
    c = (char) *word
    param c
    call printChar, 1
    param word
    call printStr, 1

input: param &a
    t1 = call readInt, 1
    ifFalse t1 goto broken
    call readChar, 0
    t1 = call peekChar, 0
    if t1 != 'a' goto broken
    if a <= 11 goto broken
    if a > 12 goto broken
    if zero goto broken
    if a == 12 goto 200
    goto broken
    200: param text
    call printStr, 1
    return 0
broken:
    fault "a test went the wrong way"
end

function int pair(int tens, int ones)
    tens = tens * 10
    tens = tens + ones
    return tens
end
