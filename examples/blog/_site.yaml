title: Field Notes
description: Short notes on making things, with the code that made them.
author: The Field Notes desk
language: en
posts-per-page: 3
