<?php function row($n) { ?>
<tr class="<?= $n % 2 == 0 ? 'even' : 'odd' ?>"><td><?= $n ?></td><td><?= $n * 7 ?></td></tr>
<?php } $name = htmlspecialchars($_GET['name'] ?? '') ?>
<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>Prices for <?= $name ?></title></head>
<body>
<h1>Hello, <?= $name ?></h1>
<table>
<?php for ($i = 1; $i <= 20; $i++) row($i) ?>
</table>
</body>
</html>
