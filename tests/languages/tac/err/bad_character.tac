function int main()
    return $
end
