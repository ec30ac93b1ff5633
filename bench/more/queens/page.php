<?php
// Backtracking over arrays in an object: the ways to place nine queens.
function place(object $board, int $row): void
{
    if ($row === $board->size) {
        $board->solutions++;
        return;
    }
    for ($column = 0; $column < $board->size; $column++) {
        $up = $row + $column;
        $down = $row - $column + $board->size;
        if (empty($board->columns[$column]) && empty($board->ups[$up]) && empty($board->downs[$down])) {
            $board->columns[$column] = $board->ups[$up] = $board->downs[$down] = 'taken';
            place($board, $row + 1);
            $board->columns[$column] = $board->ups[$up] = $board->downs[$down] = '';
        }
    }
}
$board = (object) ['size' => 9, 'solutions' => 0, 'columns' => [], 'ups' => [], 'downs' => []];
place($board, 0);
echo "<p>$board->solutions solutions</p>\n";
