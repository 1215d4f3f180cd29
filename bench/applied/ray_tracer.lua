-- Stresses short-lived vector records: spheres with shadows and reflections.
local N = 700
local MAX_BOUNCES = 3

local floor, max, sqrt = math.floor, math.max, math.sqrt

local function vector(x, y, z) return {x = x, y = y, z = z} end
local function add(a, b) return vector(a.x + b.x, a.y + b.y, a.z + b.z) end
local function subtract(a, b) return vector(a.x - b.x, a.y - b.y, a.z - b.z) end
local function scale(a, k) return vector(a.x * k, a.y * k, a.z * k) end
local function dot(a, b) return a.x * b.x + a.y * b.y + a.z * b.z end
local function normalise(a) return scale(a, 1 / sqrt(dot(a, a))) end

local LIGHT = normalise(vector(-1, 2, -1))
local SKY = vector(0.5, 0.7, 1)

local function makeScene()
  local ground = vector(0.6, 0.6, 0.5)
  local spheres = {{centre = vector(0, -1001, 0), radius = 1000, colour = ground, shine = 0.2}}
  for i = 0, 11 do
    local row = floor(i / 4)
    spheres[#spheres + 1] = {
      centre = vector(i % 4 * 1.6 - 2.4, row * 0.9 - 0.3, 4 + row * 1.5),
      radius = 0.7,
      colour = vector(i / 12, 1 - i / 12, i % 3 / 2),
      shine = i % 2 * 0.5,
    }
  end
  return spheres
end

local function intersect(sphere, ray)
  local offset = subtract(ray.origin, sphere.centre)
  local b = dot(offset, ray.direction)
  local discriminant = b * b - dot(offset, offset) + sphere.radius * sphere.radius
  if discriminant < 0 then return nil end
  local distance = -b - sqrt(discriminant)
  return distance > 0.0001 and distance or nil
end

local function nearestHit(spheres, ray)
  local hit
  for i = 1, #spheres do
    local distance = intersect(spheres[i], ray)
    if distance and (not hit or distance < hit.distance) then
      hit = {sphere = spheres[i], distance = distance}
    end
  end
  return hit
end

local function trace(spheres, ray, bounces)
  local hit = nearestHit(spheres, ray)
  if not hit then return scale(SKY, 0.5 + 0.5 * ray.direction.y) end
  local sphere = hit.sphere
  local point = add(ray.origin, scale(ray.direction, hit.distance))
  local normal = normalise(subtract(point, sphere.centre))
  local brightness = 0.1
  if not nearestHit(spheres, {origin = point, direction = LIGHT}) then
    brightness = brightness + max(0, dot(normal, LIGHT))
  end
  local colour = scale(sphere.colour, brightness * (1 - sphere.shine))
  if sphere.shine == 0 or bounces == MAX_BOUNCES then return colour end
  local mirrored = subtract(ray.direction, scale(normal, 2 * dot(ray.direction, normal)))
  local reflection = trace(spheres, {origin = point, direction = mirrored}, bounces + 1)
  return add(colour, scale(reflection, sphere.shine))
end

local function main()
  local spheres = makeScene()
  local eye = vector(0, 0.5, 0)
  local total = vector(0, 0, 0)
  for y = 0, N - 1 do
    for x = 0, N - 1 do
      local direction = normalise(vector(x / N - 0.5, 0.5 - y / N, 0.7))
      total = add(total, trace(spheres, {origin = eye, direction = direction}, 0))
    end
  end
  local mean = scale(total, 1 / (N * N))
  print(string.format("mean colour: %.6f %.6f %.6f", mean.x, mean.y, mean.z))
end

main()
