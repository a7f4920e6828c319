//@ The stack of start conditions.
//@if yy_push_state

YY_PRIVATE void YY_MEMBER(yy_push_state)(int yy_condition@last_parameter@)
{
    YY_SCANNER
    if (YY_G(yy_start_stack_ptr) == YY_G(yy_start_stack_depth)) {
        YY_G(yy_start_stack_depth) = 2 * YY_G(yy_start_stack_depth) + 32;
        YY_RESIZE(int *, YY_G(yy_start_stack), (size_t) YY_G(yy_start_stack_depth) * sizeof(int));
    }
    YY_G(yy_start_stack)[YY_G(yy_start_stack_ptr)++] = YY_START;
    BEGIN(yy_condition);
}
//@end
//@if yy_pop_state

YY_PRIVATE void YY_MEMBER(yy_pop_state)(@only_parameter@)
{
    YY_SCANNER
    if (YY_G(yy_start_stack_ptr) > 0)
        BEGIN(YY_G(yy_start_stack)[--YY_G(yy_start_stack_ptr)]);
    else
        YY_FATAL_ERROR("start-condition stack underflow");
}
//@end
//@if yy_top_state

/* The condition that yy_pop_state would return to. */
YY_PRIVATE int YY_MEMBER(yy_top_state)(@only_parameter@)
{
    YY_SCANNER
    return YY_G(yy_start_stack_ptr) > 0 ? YY_G(yy_start_stack)[YY_G(yy_start_stack_ptr) - 1] : YY_START;
}
//@end
