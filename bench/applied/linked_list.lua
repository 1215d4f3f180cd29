-- Stresses linked records: build, merge sort, filter and reverse singly linked lists.
local N = 130
local LENGTH = 10000

local seed = 1955
local function nextInt(limit)
  seed = (seed * 48271) % 2147483647
  return seed % limit
end

local function randomList(length)
  local head
  for _ = 1, length do head = {value = nextInt(100000), next = head} end
  return head
end

local function merge(left, right)
  local anchor = {value = 0, next = nil}
  local tail = anchor
  while left and right do
    if left.value <= right.value then
      tail.next = left
      left = left.next
    else
      tail.next = right
      right = right.next
    end
    tail = tail.next
  end
  tail.next = left or right
  return anchor.next
end

local function mergeSort(head)
  if not head or not head.next then return head end
  local slow, fast = head, head.next
  while fast and fast.next do
    slow = slow.next
    fast = fast.next.next
  end
  local second = slow.next
  slow.next = nil
  return merge(mergeSort(head), mergeSort(second))
end

local function withoutMultiples(node, divisor)
  local anchor = {value = 0, next = nil}
  local tail = anchor
  while node do
    if node.value % divisor ~= 0 then
      tail.next = {value = node.value, next = nil}
      tail = tail.next
    end
    node = node.next
  end
  return anchor.next
end

local function reverseList(node)
  local previous
  while node do
    local next = node.next
    node.next = previous
    previous = node
    node = next
  end
  return previous
end

local function main()
  local checksum = 0
  local kept = 0
  for round = 0, N - 1 do
    local node = reverseList(withoutMultiples(mergeSort(randomList(LENGTH)), 2 + round % 5))
    while node do
      checksum = (checksum * 31 + node.value) % 1000000007
      kept = kept + 1
      node = node.next
    end
  end
  print("kept: " .. kept)
  print("checksum: " .. checksum)
end

main()
