package pointcloud

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

var pcdKeys = []string{"VERSION", "FIELDS", "COLUMNS", "SIZE", "TYPE", "COUNT", "WIDTH", "HEIGHT", "VIEWPOINT", "POINTS", "DATA"}

// maxFieldCount is how many numbers one field may hold. The longest of PCL's descriptors has 1980.
const maxFieldCount = 1 << 12

// pcdHeader has the words after each key, and the key's line.
type pcdHeader map[string]struct {
	words []string
	line  int
}

// readPCD, like PCL, does not apply the VIEWPOINT, which only says where the sensor was.
func (r *reader) readPCD() error {
	header := pcdHeader{}
	for {
		words, err := r.headerLine()
		if err != nil {
			return err
		}
		key := strings.Replace(strings.ToUpper(words[0]), "COLUMNS", "FIELDS", 1)
		if !slices.Contains(pcdKeys, key) {
			return r.errorf("expected a header line such as POINTS or DATA, found %s", text.Quote(words[0]))
		}
		entry := header[key]
		entry.words, entry.line = words[1:], r.line
		if header[key] = entry; key == "DATA" {
			break
		}
	}
	fields, err := header.fields()
	if err != nil {
		return err
	}
	points, err := header.points()
	if err != nil {
		return err
	}
	switch storage := strings.ToLower(strings.Join(header["DATA"].words, " ")); storage {
	case "ascii", "binary":
		err = r.readPoints(fields, points, storage == "ascii")
	case "binary_compressed":
		err = r.readCompressed(fields, points)
	default:
		err = r.errorf("expected DATA ascii, binary or binary_compressed, found %s", text.Quote(storage))
	}
	if err != nil {
		return err
	}
	return r.checkEnd()
}

// counts reads a key's n whole numbers. If the key is missing, each is the usual one.
func (h pcdHeader) counts(key string, n, usual int) ([]int, error) {
	entry, given := h[key]
	counts, at := slices.Repeat([]int{usual}, n), reader{line: entry.line}
	if given && len(entry.words) != n {
		return nil, at.errorf("%s has %d entries, not %d", key, len(entry.words), n)
	}
	for i, word := range entry.words {
		var err error
		if counts[i], err = at.count(word); err != nil {
			return nil, err
		}
	}
	return counts, nil
}

func (h pcdHeader) fields() (record, error) {
	names, types := h["FIELDS"].words, h["TYPE"]
	sizes, err := h.counts("SIZE", len(names), 4)
	if err != nil {
		return nil, err
	}
	counts, err := h.counts("COUNT", len(names), 1)
	if err != nil {
		return nil, err
	}
	if types.line == 0 {
		types.words = slices.Repeat([]string{"F"}, len(names))
	} else if len(types.words) != len(names) {
		return nil, text.Errorf(types.line, "TYPE has %d entries, not %d", len(types.words), len(names))
	}
	var fields record
	for i, name := range names {
		kind := strings.ToUpper(types.words[i])
		switch size := sizes[i]; {
		case !slices.Contains([]string{"F4", "F8", "I1", "I2", "I4", "I8", "U1", "U2", "U4", "U8"}, fmt.Sprint(kind, size)):
			return nil, text.Errorf(types.line, "the field %s has the unknown type %s of %d bytes", text.Quote(name), text.Quote(kind), size)
		case counts[i] > maxFieldCount:
			return nil, text.Errorf(h["COUNT"].line, "the field %s has more than the limit of %d numbers", text.Quote(name), maxFieldCount)
		case counts[i] > 0:
			fields = append(fields, field{name: name, scalar: scalar{kind[0], size}, count: counts[i]})
		}
	}
	return fields, nil
}

func (h pcdHeader) points() (int, error) {
	var values [3]int64
	for i, key := range []string{"WIDTH", "HEIGHT", "POINTS"} {
		count, err := h.counts(key, 1, [3]int{-1, 1, -1}[i])
		if err != nil {
			return 0, err
		}
		values[i] = int64(count[0])
	}
	switch width, height, points := values[0], values[1], values[2]; {
	case points < 0 && width < 0:
		return 0, errors.New("the header has neither POINTS nor WIDTH")
	case points < 0:
		return int(min(width*height, MaxBytes)), nil
	case width >= 0 && width*height != points:
		return 0, text.Errorf(h["POINTS"].line, "POINTS is %d, but WIDTH × HEIGHT is %d", points, width*height)
	default:
		return int(points), nil
	}
}

// readCompressed reads the two sizes and then LZF data, in which each field's values for all points stand together.
func (r *reader) readCompressed(fields record, points int) error {
	if err := r.findAxes(fields); err != nil || points == 0 && len(r.rest) == 0 {
		return err
	}
	if len(r.rest) < 8 || int64(r.order.Uint32(r.rest)) > int64(len(r.rest)-8) {
		return errors.New("the header promises more compressed data than the file holds: is it cut short?")
	}
	packed, size := r.rest[8:][:r.order.Uint32(r.rest)], int64(r.order.Uint32(r.rest[4:]))
	r.rest = r.rest[8+len(packed):]
	if int64(points)*int64(fields.leastBytes(false)) != size { // PCL leaves out the padding
		fields = slices.DeleteFunc(fields, func(f field) bool { return f.name == "_" })
	}
	// A cloud of ordinary fields takes less than this for each point that is allowed.
	const roomyRecord = 64
	switch each, most := int64(fields.leastBytes(false)), min(MaxBytes, roomyRecord*int64(r.room.Points)); {
	case int64(points)*each != size:
		return fmt.Errorf("the header promises %d points of %d bytes, but the compressed data has %d bytes", points, each, size)
	case size > mostExpansion*int64(len(packed)):
		return fmt.Errorf("the header promises %d bytes, which %d compressed ones cannot hold", size, len(packed))
	case size > most && points <= r.room.Points:
		return fmt.Errorf("decompressed, it is %w", text.TooLarge(int(most)))
	}
	if err := r.reserve(points, fields.leastBytes(false), int(min(size, MaxBytes))); err != nil {
		return err
	}
	data, err := decompress(packed, int(size))
	if err != nil {
		return err
	}
	var axes [4]field
	var columns [4][]byte
	for _, f := range fields {
		axes[f.axis], columns[f.axis], data = f, data, data[points*f.count*f.size:]
	}
	for i := range points {
		var p [3]float64
		for k := range p {
			if f := &axes[k+1]; f.axis > 0 {
				p[k] = f.read(columns[k+1][i*f.size:], r.order)
			}
		}
		r.add(p)
	}
	return nil
}
