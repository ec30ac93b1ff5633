<?php
// Computed keys: counts how often each generated word comes up.
$seed = 3;
$counts = $words = [];
for ($i = 0; $i < 100000; $i++) {
    $seed = ($seed * 1103 + 12345) % 1000003;
    $word = 'w' . $seed % 5003;
    if (!isset($counts[$word])) {
        $words[] = $word;
        $counts[$word] = 0;
    }
    $counts[$word]++;
}
sort($words, SORT_STRING);
foreach ($words as $word) {
    echo "<li>$word: $counts[$word]</li> ";
}
