<?php
// Text building: rows are collected in variables, and printed at the end.
$rows = $list = '';
for ($i = 0; $i < 60000; $i++) {
    $cell = "<td>$i</td><td>" . ($i % 4 === 0 ? 'leap' : 'common') . '</td>';
    $rows .= "<tr>$cell</tr> ";
    $list .= "$i, ";
}
echo "<table>$rows</table> <p>$list</p>\n";
