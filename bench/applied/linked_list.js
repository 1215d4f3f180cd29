// Stresses linked records: build, merge sort, filter and reverse singly linked lists.
const N = 130;
const LENGTH = 10000;

let seed = 1955;
function nextInt(limit) {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

function randomList(length) {
  let head = null;
  for (let i = 0; i < length; i++) head = { value: nextInt(100000), next: head };
  return head;
}

function merge(left, right) {
  const anchor = { value: 0, next: null };
  let tail = anchor;
  while (left !== null && right !== null) {
    if (left.value <= right.value) {
      tail.next = left;
      left = left.next;
    } else {
      tail.next = right;
      right = right.next;
    }
    tail = tail.next;
  }
  tail.next = left ?? right;
  return anchor.next;
}

function mergeSort(head) {
  if (head === null || head.next === null) return head;
  let slow = head;
  let fast = head.next;
  while (fast !== null && fast.next !== null) {
    slow = slow.next;
    fast = fast.next.next;
  }
  const second = slow.next;
  slow.next = null;
  return merge(mergeSort(head), mergeSort(second));
}

function withoutMultiples(node, divisor) {
  const anchor = { value: 0, next: null };
  let tail = anchor;
  for (; node !== null; node = node.next) {
    if (node.value % divisor !== 0) {
      tail.next = { value: node.value, next: null };
      tail = tail.next;
    }
  }
  return anchor.next;
}

function reverseList(node) {
  let previous = null;
  while (node !== null) {
    const next = node.next;
    node.next = previous;
    previous = node;
    node = next;
  }
  return previous;
}

function main() {
  let checksum = 0;
  let kept = 0;
  for (let round = 0; round < N; round++) {
    const list = reverseList(withoutMultiples(mergeSort(randomList(LENGTH)), 2 + round % 5));
    for (let node = list; node !== null; node = node.next) {
      checksum = (checksum * 31 + node.value) % 1000000007;
      kept++;
    }
  }
  console.log(`kept: ${kept}`);
  console.log(`checksum: ${checksum}`);
}

main();
