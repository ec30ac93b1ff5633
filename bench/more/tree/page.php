<?php
// Recursive components: a nested menu, six levels deep.
const LETTERS = ['a', 'b', 'c', 'd', 'e', 'f'];

function item(string $label, int $depth, Closure $body): void
{
    echo "<li class=\"level-$depth\"><a href=\"#$label\">$label</a>";
    $body();
    echo '</li>';
}

function menu(string $path, int $depth): void
{
    if ($depth > 0) {
        echo '<ul>';
        foreach (LETTERS as $letter) {
            $label = $path . $letter;
            item(label: $label, depth: $depth, body: fn () => menu($label, $depth - 1));
        }
        echo '</ul>';
    }
}
menu('m', 6);
