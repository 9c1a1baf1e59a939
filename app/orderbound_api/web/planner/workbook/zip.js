// Some texts as one zip archive, which is what a workbook is.

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});
const [VERSION, DEFLATED, FIRST_DAY_OF_1980] = [20, 8, 0x21];

const crc32 = (bytes) => ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 0xff] ^ (crc >>> 8), -1);
const two = (value) => [value & 0xff, (value >>> 8) & 0xff];
const four = (value) => [...two(value), ...two(value >>> 16)];
const record = (...fields) => Uint8Array.from(fields.flat());

// Takes texts by their names, which must be ASCII.
export async function zipped(texts, type) {
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(texts)) {
    const [name, bytes] = [path, text].map((one) => new TextEncoder().encode(one));
    const packed = await new Response(
      new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate-raw")),
    ).blob();
    const method = [VERSION, 0, DEFLATED, 0, FIRST_DAY_OF_1980].flatMap(two);
    const about = [
      ...method,
      ...[crc32(bytes), packed.size, bytes.length].flatMap(four),
      ...two(name.length),
      ...two(0),
    ];
    const header = record(four(0x04034b50), about, [...name]);
    directory.push(record(four(0x02014b50), two(VERSION), about, Array(10).fill(0), four(offset), [...name]));
    entries.push(header, packed);
    offset += header.length + packed.size;
  }
  const [listed, size] = [two(directory.length), new Blob(directory).size];
  const end = record(four(0x06054b50), four(0), listed, listed, four(size), four(offset), two(0));
  return new Blob([...entries, ...directory, end], { type });
}
