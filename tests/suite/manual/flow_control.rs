example!(
    break_leaves_an_endless_while,
    r#"<set-var water=9><while true>;;; Stop once the boat is dry.
<if <lt water 1> <break>>bail <get-var water>; <decrement water by=4></while>dry"#
);

example!(
    concat,
    r#"<set-var log="Calm sea"><concat <pre class=log>
        <get-var-once log>
        </pre>>"#
);

example!(
    group_fills_an_array,
    r#"<set-var orders[]=<group raise the anchor
                         set the jib>><array-size orders>: <get-var-once orders[1]>"#
);

example!(
    group_as_branches,
    r#"<set-var load=8 limit=6><if <le load limit> <group <p> Within the limit </p>> <group <p> Too heavy </p>>>"#
);

example!(
    group_as_a_macro,
    r#"<defsubst bundle &body text><get-var-once text></defsubst><bundle two  and <add 1 1>>|<group two  and <add 1 1>>"#
);

example!(
    if_any_of_several_variables,
    r#"<set-var phone=""><if <get-var email phone> "We will be in touch" "No way to reach you">"#
);

example!(
    return_ends_a_recursion,
    r#"<define-function climb deck top>
  <if <gt deck top> <return Bridge>>
  <get-var deck>/
  <climb <add deck 1> <get-var top>>
</define-function><climb 2 5>"#
);

example!(
    var_case_as_a_switch,
    r#"<set-var button="Book seat"><var-case
  button="Show times" <prog times>
  button="Book seat"  <prog booked <add 1 1> seats>
  button="Cancel"     <prog cancelled>>"#
);

example!(
    with_restores,
    r#"<set-var flag=blue><with flag=red mast=<get-var flag>><get-var flag>/<get-var mast></with> <get-var flag>"#
);
