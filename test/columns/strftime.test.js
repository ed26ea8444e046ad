import fc from "fast-check";
import { expect, test } from "vitest";
import { DatePattern } from "../../src/columns/types/calendar/strftime.js";
import { scalarType } from "../../src/columns/types/index.js";
import { Cell } from "../../src/columns/types/scalar-type.js";

function parsed(format, text) {
  const pattern = new DatePattern(format);
  const [bytes, cell] = [Buffer.from(text), new Cell()];
  const isRead = pattern.reader()(bytes, 0, bytes.length, cell);
  return isRead
    ? scalarType(pattern.type, pattern.zoned ? { zone: "UTC" } : {}).format(cell.value, cell.residual)
    : null;
}

test.each([
  ["%d/%m/%Y", "1/2/2024", "2024-02-01"],
  ["%d/%m/%Y", "30/02/2024", null],
  ["%d/%m/%Y", "01/02/24", null],
  ["%d/%m/%Y", "01/02/2024 10:00", null],
  ["%D", "01/02/68", "2068-01-02"],
  ["%D", "01/02/69", "1969-01-02"],
  ["%Y-%j", "2024-366", "2024-12-31"],
  ["%Y-%j", "2023-366", null],
  ["%B %Y", "march 2024", "2024-03-01"],
  ["%a %b %e %T %Y", "Fri Mar  1 09:05:00 2024", "2024-03-01T09:05:00"],
  ["%I:%M %p", "12:30 am", "00:30:00"],
  ["%I:%M %p", "13:30 PM", null],
  ["%T.%f", "01:02:03.5", "01:02:03.500"],
  ["%T%.f", "01:02:03.1234567", null],
  ["%F %R", "2024-03-01", "2024-03-01T00:00:00"],
  ["%F %R%z", "2024-03-01 00:30+05:30", "2024-02-29T19:00:00Z"],
  ["%s", "-1", "1969-12-31T23:59:59Z"],
  ["%Y年%m月 100%%", "2024年3月 100%", "2024-03-01"],
])("%s reads %j as %j", (format, text, expected) => {
  expect(parsed(format, text)).toBe(expected);
});

test.each([
  ["%A %-d %B %y, %I:%M %p", "Sunday 3 January 21, 01:05 PM"],
  ["%G-W%V-%u Q%q day %j", "2020-W53-7 Q1 day 003"],
  ["%T.%L %f%:z %s", "13:05:09.250 250000+00:00 1609679109"],
])("%s writes %j", (format, expected) => {
  expect(new DatePattern(format).formatter("timestamp")(Date.UTC(2021, 0, 3, 13, 5, 9, 250) * 1000, 0)).toBe(expected);
});

test("writing and reading agree with Date", () => {
  const format = "%a, %d %b %Y %T GMT";
  const seconds = fc.integer({ min: -9e9, max: 9e9 });
  const property = fc.property(seconds, (second) => {
    const date = new Date(second * 1000);
    expect(new DatePattern(format).formatter("timestamp")(second * 1e6, 0)).toBe(date.toUTCString());
    expect(parsed(format, date.toUTCString())).toBe(date.toISOString().slice(0, 19));
  });
  fc.assert(property);
});

test.each(["dd/mm/yyyy", "%Y %Q", "%Y%", "%d/%m", "%I:%M", "%G-%V"])("%s is refused for reading", (format) => {
  expect(() => new DatePattern(format).reader()).toThrow(expect.objectContaining({ code: "BAD_OPTION" }));
});
