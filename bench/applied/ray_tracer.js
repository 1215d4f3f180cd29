// Stresses short-lived vector records: spheres with shadows and reflections.
const N = 700;
const MAX_BOUNCES = 3;

function vector(x, y, z) { return { x, y, z }; }
function add(a, b) { return vector(a.x + b.x, a.y + b.y, a.z + b.z); }
function subtract(a, b) { return vector(a.x - b.x, a.y - b.y, a.z - b.z); }
function scale(a, k) { return vector(a.x * k, a.y * k, a.z * k); }
function dot(a, b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
function normalise(a) { return scale(a, 1 / Math.sqrt(dot(a, a))); }

const LIGHT = normalise(vector(-1, 2, -1));
const SKY = vector(0.5, 0.7, 1);

function makeScene() {
  const ground = vector(0.6, 0.6, 0.5);
  const spheres = [{ centre: vector(0, -1001, 0), radius: 1000, colour: ground, shine: 0.2 }];
  for (let i = 0; i < 12; i++) {
    const row = Math.floor(i / 4);
    spheres.push({
      centre: vector(i % 4 * 1.6 - 2.4, row * 0.9 - 0.3, 4 + row * 1.5),
      radius: 0.7,
      colour: vector(i / 12, 1 - i / 12, i % 3 / 2),
      shine: i % 2 * 0.5,
    });
  }
  return spheres;
}

function intersect(sphere, ray) {
  const offset = subtract(ray.origin, sphere.centre);
  const b = dot(offset, ray.direction);
  const discriminant = b * b - dot(offset, offset) + sphere.radius * sphere.radius;
  if (discriminant < 0) return null;
  const distance = -b - Math.sqrt(discriminant);
  return distance > 0.0001 ? distance : null;
}

function nearestHit(spheres, ray) {
  let hit = null;
  for (const sphere of spheres) {
    const distance = intersect(sphere, ray);
    if (distance !== null && (hit === null || distance < hit.distance)) hit = { sphere, distance };
  }
  return hit;
}

function trace(spheres, ray, bounces) {
  const hit = nearestHit(spheres, ray);
  if (hit === null) return scale(SKY, 0.5 + 0.5 * ray.direction.y);
  const sphere = hit.sphere;
  const point = add(ray.origin, scale(ray.direction, hit.distance));
  const normal = normalise(subtract(point, sphere.centre));
  let brightness = 0.1;
  if (nearestHit(spheres, { origin: point, direction: LIGHT }) === null) {
    brightness += Math.max(0, dot(normal, LIGHT));
  }
  const colour = scale(sphere.colour, brightness * (1 - sphere.shine));
  if (sphere.shine === 0 || bounces === MAX_BOUNCES) return colour;
  const mirrored = subtract(ray.direction, scale(normal, 2 * dot(ray.direction, normal)));
  const reflection = trace(spheres, { origin: point, direction: mirrored }, bounces + 1);
  return add(colour, scale(reflection, sphere.shine));
}

function main() {
  const spheres = makeScene();
  const eye = vector(0, 0.5, 0);
  let total = vector(0, 0, 0);
  for (let y = 0; y < N; y++) {
    for (let x = 0; x < N; x++) {
      const direction = normalise(vector(x / N - 0.5, 0.5 - y / N, 0.7));
      total = add(total, trace(spheres, { origin: eye, direction }, 0));
    }
  }
  const mean = scale(total, 1 / (N * N));
  console.log(`mean colour: ${mean.x.toFixed(6)} ${mean.y.toFixed(6)} ${mean.z.toFixed(6)}`);
}

main();
