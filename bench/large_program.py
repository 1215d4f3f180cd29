"""Generates a large Bob program of everyday code, all of it reachable, to time the compiler on."""

import random
from string import Template

# In each module `$id` makes the names its own, `$field` varies the records, `$a` and `$b` are
# constants, and `run$id` takes a number and gives one.
MODULES = [
    """\
func makeItem$id(name, price, count) {
    return {"name": name, "price": price, "$field": count};
}

func stockValue$id(items) {
    var total = 0;
    for (var i = 0; i < len(items); i++) {
        var item = items[i];
        if (item["$field"] > $a) {
            total += item["price"] * item["$field"] * 0.9;
        } else {
            total += item["price"] * item["$field"];
        }
    }
    return total;
}

func run$id(input) {
    var items = [];
    for (var i = 0; i < $b; i++) {
        push(items, makeItem$id("item " + i, input % 17 + i, i * $a % 23));
    }
    var cheap = filter(items, func(item) { return item["price"] < $b; });
    return floor(stockValue$id(items)) + len(cheap);
}
""",
    """\
func countWords$id(text) {
    var counts = {};
    var words = split(toLower(text), " ");
    for (var i = 0; i < len(words); i++) {
        var word = trim(words[i]);
        if (word == "") continue;
        counts[word] = has(counts, word) ? counts[word] + 1 : 1;
    }
    return counts;
}

func run$id(input) {
    var text = "";
    for (var i = 0; i < $b; i++) {
        text += "$field" + (input + i * i) % $a + " ";
    }
    var counts = countWords$id(text);
    var names = keys(counts);
    var most = 0;
    for (var i = 0; i < len(names); i++) {
        most = max(most, counts[names[i]]);
    }
    return most * 100 + len(names);
}
""",
    """\
var SIZE$id = $a;

func neighbours$id(grid, x, y) {
    var sum = 0;
    if (x > 0) sum += grid[y][x - 1];
    if (y > 0) sum += grid[y - 1][x];
    return sum;
}

func run$id(input) {
    var grid = [];
    for (var y = 0; y < SIZE$id; y++) {
        push(grid, makeArray(SIZE$id, 0));
    }
    grid[0][0] = input % $b + 1;
    for (var y = 0; y < SIZE$id; y++) {
        for (var x = 0; x < SIZE$id; x++) {
            if ((x * y + input) % 11 == 10) continue;
            grid[y][x] = (grid[y][x] + neighbours$id(grid, x, y)) % 9973;
        }
    }
    return grid[SIZE$id - 1][SIZE$id - 1];
}
""",
    """\
func insert$id(tree, key) {
    if (tree == none) return {"$field": key, "left": none, "right": none};
    if (key < tree["$field"]) {
        tree["left"] = insert$id(tree["left"], key);
    } else if (key > tree["$field"]) {
        tree["right"] = insert$id(tree["right"], key);
    }
    return tree;
}

func height$id(tree) {
    if (tree == none) return 0;
    return 1 + max(height$id(tree["left"]), height$id(tree["right"]));
}

func run$id(input) {
    var tree = none;
    var key = input;
    for (var i = 0; i < $b; i++) {
        key = (key * $a + 7) & 1023;
        tree = insert$id(tree, key);
    }
    return height$id(tree);
}
""",
    """\
func makeAccount$id(balance) {
    var history = [];
    var account = {};
    account["change"] = func(amount) {
        if (balance + amount < 0) return false;
        balance += amount;
        push(history, amount);
        return true;
    };
    account["$field"] = func() { return balance + len(history); };
    return account;
}

func run$id(input) {
    var account = makeAccount$id(input % 100);
    var refused = 0;
    var step = 0;
    while (step < $b) {
        var amount = step % 3 == 0 ? -step * $a : step;
        if (!account["change"](amount)) refused++;
        step++;
    }
    return account["$field"]() + refused;
}
""",
]
FIELDS = ["count", "level", "weight", "rank", "score", "size", "stock", "total"]
MODULES_PER_STAGE = 10


def generate(lines: int) -> str:
    """The same program of about `lines` lines each time. It prints one number."""
    chance = random.Random(lines)
    # Read at run time, so that nothing can be worked out by the compiler.
    parts = ["var checksum = len(args());\n"]
    stages: list[str] = []
    written = 0
    while written < lines:
        first = len(stages) * MODULES_PER_STAGE
        stage, calls = "", ""
        for number in range(first, first + MODULES_PER_STAGE):
            constants = {"a": chance.randint(3, 12), "b": chance.randint(10, 40)}
            module = Template(chance.choice(MODULES))
            stage += module.substitute(constants, id=number, field=chance.choice(FIELDS)) + "\n"
            calls += f"    value = (value * 31 + run{number}(value)) % 1000003;\n"
        stage += f"func stage{len(stages)}(value) {{\n{calls}    return value;\n}}\n"
        parts.append(stage)
        stages.append(f"checksum = stage{len(stages)}(checksum);")
        written += stage.count("\n") + 2
    return "\n".join([*parts, *stages, "print(checksum);\n"])
