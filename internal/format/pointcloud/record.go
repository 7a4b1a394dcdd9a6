package pointcloud

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// scalar is a type of number: F, I or U, as PCD names them, and its size in bytes.
type scalar struct {
	kind byte
	size int
}

func (s scalar) read(data []byte, order binary.ByteOrder) float64 {
	var bits uint64
	switch s.size {
	case 1:
		bits = uint64(data[0])
	case 2:
		bits = uint64(order.Uint16(data))
	case 4:
		bits = uint64(order.Uint32(data))
	default:
		bits = order.Uint64(data)
	}
	switch spare := 64 - 8*s.size; {
	case s.kind == 'U':
		return float64(bits)
	case s.kind == 'I':
		return float64(int64(bits<<spare) >> spare)
	case s.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// field is one entry of a record: count numbers or, in a PLY, a list that starts with its length.
type field struct {
	name string
	scalar
	count  int
	length scalar // of a list; otherwise zero
	axis   int    // 1, 2 or 3 for x, y or z; otherwise 0

	isCorners bool // it is the list of a face's vertices
}

// record is the fields of one point, or of another element of a PLY.
type record []field

const noHeights = "the points have no z, so it is taken to be 0"

// findAxes marks the coordinates.
func (r *reader) findAxes(fields record) error {
	for axis, name := range []string{"x", "y", "z"} {
		found := 0
		for i := range fields {
			if f := &fields[i]; strings.EqualFold(f.name, name) {
				if f.axis, found = axis+1, found+1; f.count != 1 || found > 1 {
					return fmt.Errorf("each point has more than one %s", name)
				}
			}
		}
		if found == 0 && name != "z" {
			return fmt.Errorf("the points have no field %s", name)
		} else if found == 0 {
			r.warnf(noHeights)
		}
	}
	return nil
}

// leastBytes is the size of a record whose lists are empty and, in text, whose numbers are single digits.
func (fields record) leastBytes(isText bool) (size int) {
	for _, f := range fields {
		if isText {
			size += 2 * max(f.count, 1)
		} else {
			size += f.count*f.size + f.length.size
		}
	}
	return size
}

// readPoints reads so many records of points.
func (r *reader) readPoints(fields record, count int, isText bool) error {
	if err := r.findAxes(fields); err != nil {
		return err
	}
	there := len(r.rest)
	if isText {
		there++ // the last line needs no end
	}
	if err := r.reserve(count, fields.leastBytes(isText), there); err != nil {
		return err
	}
	return r.readRecords(fields, count, isText, func(p [3]float64) error {
		r.add(p)
		return nil
	})
}

func (r *reader) readRecords(fields record, count int, isText bool, use func([3]float64) error) error {
	next := r.binaryRecord
	if isText {
		next = r.textRecord
	}
	for i := 0; i < count && len(fields) > 0; i++ {
		r.list = r.list[:0]
		values, err := next(fields)
		if errors.Is(err, errCutShort) {
			return fmt.Errorf("the header promises %d entries, but the file ends after %d", count, i)
		} else if err != nil {
			return err
		}
		if err := use([3]float64(values[1:])); err != nil {
			return err
		}
	}
	return nil
}

var errCutShort = errors.New("the file is cut short")

// binaryRecord returns the next record's values by axis.
func (r *reader) binaryRecord(fields record) (values [4]float64, err error) {
	rest := r.rest
	for i := range fields {
		f := &fields[i]
		size := f.count * f.size
		if f.length.size > len(rest) {
			return values, errCutShort
		} else if f.length.size > 0 {
			size, rest = int(min(f.length.read(rest, r.order)*float64(f.size), MaxBytes+1)), rest[f.length.size:]
		}
		if size < 0 || size > len(rest) {
			return values, errCutShort
		}
		if f.axis > 0 {
			values[f.axis] = f.read(rest, r.order)
		}
		for at := 0; f.isCorners && at < size; at += f.size {
			if err := r.addCorner(f.read(rest[at:], r.order)); err != nil {
				return values, err
			}
		}
		rest = rest[size:]
	}
	r.rest = rest
	return values, nil
}

// textRecord is binaryRecord for a line of text.
func (r *reader) textRecord(fields record) (values [4]float64, err error) {
	line := r.nextLine()
	if line == nil {
		return values, errCutShort
	}
	for i := range fields {
		f := &fields[i]
		for k, count := 0, max(f.count, 1); k < count; k++ {
			var word []byte
			if word, line = cutWord(line); len(word) == 0 {
				return values, r.errorf("the line ends before its %s", text.Quote(f.name))
			}
			if f.axis > 0 {
				values[f.axis], err = r.number(word)
			} else if k == 0 && f.length.size > 0 {
				count, err = r.count(string(word))
				count++
			} else if f.isCorners {
				var corner float64
				if corner, err = r.number(word); err == nil {
					err = r.addCorner(corner)
				}
			}
			if err != nil {
				return values, err
			}
		}
	}
	if word, _ := cutWord(line); len(word) > 0 {
		return values, r.errorf("the line has more numbers than the header has fields")
	}
	return values, nil
}

func cutWord(line []byte) (word, rest []byte) {
	from := 0
	for from < len(line) && line[from] <= ' ' {
		from++
	}
	to := from
	for to < len(line) && line[to] > ' ' {
		to++
	}
	return line[from:to], line[to:]
}

// number also takes the ways in which C libraries print a NaN, such as -nan(ind) and 1.#QNAN.
func (r *reader) number(word []byte) (float64, error) {
	if v, err := strconv.ParseFloat(string(word), 64); err == nil {
		return v, nil
	}
	if lower := bytes.ToLower(word); bytes.HasPrefix(bytes.TrimLeft(lower, "+-"), []byte("nan")) || bytes.Contains(lower, []byte("1.#")) {
		return math.NaN(), nil
	}
	v, err := text.Number(string(word))
	if err != nil {
		return 0, r.errorf("%v", err)
	}
	return v, nil
}
