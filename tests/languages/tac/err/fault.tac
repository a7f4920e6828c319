function int main()
    fault "out of cheese"
end
