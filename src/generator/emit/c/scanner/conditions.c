//@ The stack of start conditions.
YY_PRIVATE void YY_MEMBER(yy_push_state)(int yy_condition YY_LAST_PARAM)
{
    YY_SCANNER
    if (YY_G(yy_start_stack_ptr) == YY_G(yy_start_stack_depth)) {
        YY_G(yy_start_stack_depth) = 2 * YY_G(yy_start_stack_depth) + 32;
        YY_RESIZE(int *, YY_G(yy_start_stack), (size_t) YY_G(yy_start_stack_depth) * sizeof(int));
    }
    YY_G(yy_start_stack)[YY_G(yy_start_stack_ptr)++] = YY_START;
    BEGIN(yy_condition);
}

YY_PRIVATE void YY_MEMBER(yy_pop_state)(YY_ONLY_PARAM)
{
    YY_SCANNER
    if (YY_G(yy_start_stack_ptr) <= 0)
        YY_FATAL_ERROR("start-condition stack underflow");
    else
        BEGIN(YY_G(yy_start_stack)[--YY_G(yy_start_stack_ptr)]);
}

/* The condition that yy_pop_state would return to. */
YY_PRIVATE int YY_MEMBER(yy_top_state)(YY_ONLY_PARAM)
{
    YY_SCANNER
    return YY_G(yy_start_stack_ptr) > 0 ? YY_G(yy_start_stack)[YY_G(yy_start_stack_ptr) - 1] : YY_START;
}
