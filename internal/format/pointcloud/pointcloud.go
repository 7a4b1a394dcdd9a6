package pointcloud

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/text"
)

// MaxBytes is the size of the largest file, also once it is decompressed.
const MaxBytes = 1 << 30

// maxHeaderLine is far above what the field names of any real file take.
const maxHeaderLine = 1 << 16

// Cloud is what a file holds.
type Cloud struct {
	Points  []geom.Vec // without those that have a NaN or an infinite coordinate
	Warning string
}

// Parse reads a PCD or a PLY file, whichever the data is, of at most so many points.
func Parse(data []byte, maxPoints int) (*Cloud, error) {
	if bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")) {
		source, _, err := text.Decode(data)
		if err != nil {
			return nil, err
		}
		data = []byte(source)
	}
	r := reader{rest: bytes.TrimPrefix(data, []byte("\ufeff")), maxPoints: maxPoints, order: binary.LittleEndian}
	first, err := r.headerLine()
	switch {
	case err != nil:
		err = errNoCloud
	case len(first) == 1 && strings.EqualFold(first[0], "ply"):
		err = r.readPLY()
	default:
		err = r.readPCD(first)
	}
	if err != nil {
		return nil, err
	}
	return &r.Cloud, nil
}

var errNoCloud = errors.New("this is neither a PCD nor a PLY file")

// reader goes through one file.
type reader struct {
	Cloud
	rest      []byte
	line      int // the number of the last one read
	maxPoints int
	order     binary.ByteOrder
}

func (r *reader) errorf(format string, args ...any) error {
	return text.Errorf(r.line, format, args...)
}

// nextLine returns the next line that is not blank, or nil at the end.
func (r *reader) nextLine() []byte {
	for len(r.rest) > 0 {
		var line []byte
		line, r.rest, _ = bytes.Cut(r.rest, []byte("\n"))
		if r.line++; len(bytes.Trim(line, " \t\r\x00\x1a")) > 0 {
			return line
		}
	}
	return nil
}

// headerLine returns the words of the next line that is no comment.
func (r *reader) headerLine() ([]string, error) {
	for {
		line := r.nextLine()
		if line == nil || len(line) > maxHeaderLine {
			return nil, r.errorf("the header has no end")
		}
		if words := strings.Fields(string(line)); len(words) > 0 && words[0][0] != '#' {
			return words, nil
		}
	}
}

func (r *reader) count(word string) (int, error) {
	n, err := strconv.ParseUint(word, 10, 31)
	if err != nil {
		return 0, r.errorf("expected a count below %d, found %s", math.MaxInt32, text.Quote(word))
	}
	return int(n), nil
}

// reserve makes room for points that take at least so many bytes each of those that are there.
func (r *reader) reserve(points, each, there int) error {
	switch {
	case points > there/each:
		return fmt.Errorf("the header promises %d points, but the file has room for only %d: is it cut short?", points, there/each)
	case points > r.maxPoints:
		return fmt.Errorf("its %d points are more than the limit leaves room for, which is %d: thin the cloud or crop it", points, r.maxPoints)
	}
	r.Points = make([]geom.Vec, 0, points)
	return nil
}

func (r *reader) add(p [3]float64) {
	if p[0]-p[0] == 0 && p[1]-p[1] == 0 && p[2]-p[2] == 0 { // false for NaN and ±Inf
		r.Points = append(r.Points, geom.Vec{X: p[0], Y: p[1], Z: p[2]})
	}
}

// checkEnd refuses records beyond those of the header. Writers pad a binary file with zeros.
func (r *reader) checkEnd() error {
	if len(bytes.Trim(r.rest, " \t\r\n\x00\x1a")) > 0 {
		return errors.New("the file holds more than its header says, and the rest would be lost: correct the header's counts")
	}
	return nil
}

// Encode writes a binary PCD file, in single precision if that loses nothing.
func Encode(points []geom.Vec) []byte {
	size := 4
	for _, p := range points {
		if float64(float32(p.X)) != p.X || float64(float32(p.Y)) != p.Y || float64(float32(p.Z)) != p.Z {
			size = 8
		}
	}
	data := fmt.Appendf(nil, "VERSION 0.7\nFIELDS x y z\nSIZE %d %[1]d %[1]d\nTYPE F F F\nCOUNT 1 1 1\n"+
		"WIDTH %d\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS %[2]d\nDATA binary\n", size, len(points))
	for _, p := range points {
		for _, v := range [3]float64{p.X, p.Y, p.Z} {
			if size == 4 {
				data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(v)))
			} else {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
			}
		}
	}
	return data
}
