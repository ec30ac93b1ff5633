example!(
    arrays_index_by_variable,
    r#"<set-var tides[] = "ebb
                    slack
                    flood"
         n=0><while <get-var-once tides[n]>>
Tide <get-var-once n> is <get-var-once tides[n]>.<increment n>

</while>"#
);

example!(
    arrays_one_element_and_all,
    r#"<set-var winds[]="north\neast\nsouth\nwest"><get-var-once winds[2]> of: <get-var-once winds[]>"#
);

example!(
    array_append_collects,
    r#"<set-var depths[]="3\n40\n12\n7"><foreach d depths><if <gt d 10> <array-append <get-var-once d> deep>></foreach><comma-separated deep>"#
);

example!(
    array_concat_as_a_macro,
    r#"<defsubst pour into from><foreach drop <get-var-once from>><array-append <get-var-once drop> <get-var-once into>></foreach></defsubst>;;;
<set-var jug[]="milk\ntea" cup[]="honey"><copy-var jug other>;;;
<pour jug cup><array-concat other cup><comma-separated jug>; <comma-separated other>"#
);

example!(
    array_intersection,
    r#"<set-var ferry[]="Oban\nMull\nIona" train[]="Perth\nOban"><array-intersection ferry train>"#
);

example!(
    array_member,
    r#"<set-var calls[]=<prog Leith
                      St Andrews
                      Wick>><array-member "St Andrews" calls>"#
);

example!(
    array_reverse,
    r#"<set-var rungs[]="low\nmiddle\nhigh"><array-reverse rungs><get-var-once rungs[]>"#
);

example!(
    array_shift_up,
    r#"<set-var seats[]="1A\n1B"><array-shift 3 seats><foreach s seats>[<get-var-once s>]</foreach>"#
);

example!(
    array_shift_up_then_down,
    r#"<set-var seats[]="1A\n1B"><array-shift 3 seats><array-shift -4 seats><foreach s seats>[<get-var-once s>]</foreach>"#
);

example!(array_size, r#"<set-var hold[]="salt\nwool"><array-size hold>"#);

example!(
    array_size_after_a_shift,
    r#"<set-var hold[]="salt\nwool"><array-shift 6 hold><array-size hold>"#
);

example!(
    array_union,
    r#"<set-var ferry[]="Oban\nMull\nIona" train[]="Perth\nOban"><array-union ferry train>"#
);

example!(
    foreach_start_and_step,
    r#"<set-var week::days[]="Mo\nTu\nWe\nTh\nFr\nSa\nSu"><foreach day week::days start=2 step=3><get-var-once day>;</foreach>"#
);

example!(
    foreach_backwards,
    r#"<set-var week::days[]="Mo\nTu\nWe\nTh"><foreach day week::days step=-1><get-var-once day>;</foreach> rest"#
);

example!(
    sort_as_text,
    r#"<set-var km[0]=7 km[1]=300 km[3]=45><sort km><foreach k km>[<get-var-once k>]</foreach>"#
);

example!(
    sort_as_numbers,
    r#"<set-var km[0]=7 km[1]=300 km[3]=45><sort km numeric=true><foreach k km>[<get-var-once k>]</foreach>"#
);

example!(
    sort_descending,
    r#"<set-var marks[]="x\nY\nz\nX\ny\nZ"><sort marks sortorder=descending><comma-separated marks>"#
);

example!(
    sort_caseless,
    r#"<set-var marks[]="x\nY\nz\nX\ny\nZ"><sort marks caseless=true><comma-separated marks>"#
);

example!(
    sort_by_a_function,
    r#"<defun s-share word>
  <percent <string-length <subst-in-string <downcase <get-var-once word>> "[^s]" "">>
           <string-length <get-var-once word>>>
</defun><set-var names[]="Skye\nNess\nArran\nSwiss"><sort names s-share numeric=true sortorder=descending>;;;
<foreach name names><get-var-once name>=<s-share <get-var-once name>>; </foreach>"#
);
