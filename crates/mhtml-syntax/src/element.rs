//! The names that belong to the markup around a page's tags.

/// Today's elements, and then the obsolete ones.
const HTML: &str = "a abbr address area article aside audio b base bdi bdo blockquote body br \
    button canvas caption cite code col colgroup data datalist dd del details dfn dialog div dl dt \
    em embed fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html i \
    iframe img input ins kbd label legend li link main map mark menu meta meter nav noscript object \
    ol optgroup option output p picture pre progress q rp rt ruby s samp script search section \
    select selectedcontent slot small source span strong style sub summary sup table tbody td \
    template textarea tfoot th thead time title tr track u ul var video wbr \
    acronym applet basefont bgsound big blink center dir font frame frameset isindex keygen listing \
    marquee menuitem multicol nobr noembed noframes param plaintext rb rtc spacer strike tt xmp";

const SVG: &str = "animate animateMotion animateTransform circle clipPath defs desc discard \
    ellipse feBlend feColorMatrix feComponentTransfer feComposite feConvolveMatrix \
    feDiffuseLighting feDisplacementMap feDistantLight feDropShadow feFlood feFuncA feFuncB feFuncG \
    feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology feOffset fePointLight \
    feSpecularLighting feSpotLight feTile feTurbulence filter foreignObject g image line \
    linearGradient marker mask metadata mpath path pattern polygon polyline radialGradient rect set \
    stop svg switch symbol text textPath tspan use view";

const MATHML: &str = "annotation annotation-xml maction math menclose merror mfenced mfrac mi \
    mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow ms mspace msqrt mstyle msub \
    msubsup msup mtable mtd mtext mtr munder munderover semantics";

/// The names of the elements of HTML, SVG and MathML, as their standards spell them.
pub fn element_names() -> impl Iterator<Item = &'static str> {
    [HTML, SVG, MATHML].into_iter().flat_map(str::split_ascii_whitespace)
}
