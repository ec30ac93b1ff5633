example!(
    and,
    r#"[<and>] [<and oar sail>] [<and <get-var wind> sail>] [<and sail <get-var wind>>] <set-var wind=fresh>[<and oar sail mast <get-var wind>>]"#
);

example!(
    and_as_a_macro,
    r#"<define-tag all-of &unevalled &rest tests[] whitespace=delete>
  <set-var verdict=true>
  <foreach test tests>
    <set-var verdict=<get-var-eval test>>
    <when <not <get-var-once verdict>>><break></when>
  </foreach>
  <get-var-once verdict>
</define-tag>[<all-of>] [<all-of oar sail>] [<all-of <get-var wind> <increment reached>>] [<get-var reached>]"#
);

example!(
    not,
    r#"<when <not <get-var ticket>>>Buy a ticket first.</when><set-var ticket=A7>[<not <get-var ticket>>]"#
);

example!(
    or,
    r#"[<or>] [<or oar sail>] [<or <get-var wind> oar>] [<or oar <get-var wind>>] <set-var wind=fresh>[<or <get-var wind> oar>]"#
);

example!(
    or_as_a_macro,
    r#"<define-tag any-of &unevalled &rest tests[] whitespace=delete>
  <foreach test tests>
    <set-var verdict=<get-var-eval test>>
    <when <get-var-once verdict>><break></when>
  </foreach>
  <get-var-once verdict>
</define-tag>[<any-of>] [<any-of <get-var wind> oar <increment reached>>] [<get-var reached>]"#
);
