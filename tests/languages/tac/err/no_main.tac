global int lonely
