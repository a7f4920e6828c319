# A calculator to grade with `gram test`. It leaves the work to the shell, which reads 010 as octal.
read -r line
echo $(($line))
