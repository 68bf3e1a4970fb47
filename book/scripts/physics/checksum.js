// The CRC-32 of a sample's counts, as in book/builder/paper_scale.py.

const POLYNOMIAL = 0xedb88320;

function crc32(text) {
  let crc = ~0;
  for (let place = 0; place < text.length; place++) {
    crc ^= text.charCodeAt(place);
    for (let bit = 0; bit < 8; bit++) {
      crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
    }
  }
  return ~crc >>> 0;
}

// Each of `rows` is a value x and its count.
export function checksumOf(rows) {
  const filled = rows.filter(([, count]) => count !== 0);
  return crc32(filled.map(([x, count]) => `${x}:${count},`).join(""));
}
