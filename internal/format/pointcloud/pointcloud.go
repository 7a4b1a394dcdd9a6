package pointcloud

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/filetype"
	"github.com/obca/obca/internal/format/text"
)

// MaxBytes is the size of the largest file, also once it is decompressed.
const MaxBytes = 1 << 30

// maxHeaderLine is far above what the field names of any real file take.
const maxHeaderLine = 1 << 16

// Cloud is what a file holds.
type Cloud struct {
	Points  []geom.Vec // without those that have a NaN or an infinite coordinate
	Faces   [][3]int   // triangles, as places in Points
	Warning string
}

// Room is how much a file may hold.
type Room struct{ Points, Faces int }

// Parse reads a file in whichever format its data has.
func Parse(data []byte, room Room) (*Cloud, error) {
	if text.IsUTF16(data) && filetype.OfData(data).Role == filetype.None {
		if source, _, err := text.Decode(data); err == nil {
			data = []byte(source)
		}
	}
	r := reader{rest: bytes.TrimPrefix(data, []byte("\ufeff")), room: room, order: binary.LittleEndian}
	var err error
	switch format := filetype.OfData(data); {
	case format == filetype.PLY:
		err = r.readPLY()
	case format == filetype.PCD:
		err = r.readPCD()
	case format == filetype.LAS:
		err = r.readLAS()
	case format == filetype.OBJ:
		err = r.readOBJ()
	case format.Remedy != "":
		err = fmt.Errorf("this is %s: %s", format.Name, format.Remedy)
	case format != filetype.STL && format.Role != filetype.None:
		err = format.Misplaced("a cloud or a mesh")
	case isBinary(data):
		err = r.readBinarySTL(data)
	case format == filetype.STL:
		err = r.readTextSTL()
	default:
		err = r.readTable()
	}
	if err != nil {
		return nil, err
	}
	r.dropUndefined()
	return &r.Cloud, nil
}

var errNoCloud = errors.New("this is neither a cloud (PCD, PLY, LAS, XYZ or CSV) nor a mesh (STL, OBJ or PLY)")

// reader goes through one file.
type reader struct {
	Cloud
	rest   []byte
	line   int  // the number of the last one read
	onlyCR bool // the first line ends in a CR alone, so a LF after the header's last is data
	room   Room
	order  binary.ByteOrder
	list   []float64 // the last record's corners
	faces  Triangulator
}

func (r *reader) errorf(format string, args ...any) error {
	return text.Errorf(r.line, format, args...)
}

func (r *reader) warnf(format string, args ...any) {
	if r.Warning != "" {
		r.Warning += "; "
	}
	r.Warning += fmt.Sprintf(format, args...)
}

// nextLine returns the next line that is not blank, or nil at the end.
func (r *reader) nextLine() []byte {
	for len(r.rest) > 0 {
		end := 0
		for end < len(r.rest) && r.rest[end] != '\n' && r.rest[end] != '\r' {
			end++
		}
		line := r.rest[:end]
		r.rest = r.rest[end:]
		r.passLineEnd()
		r.line++
		if len(bytes.Trim(line, " \t\x00\x1a")) > 0 {
			return line
		}
	}
	return nil
}

// passLineEnd takes LF, CR, CR LF, or the CR CR LF of a file that has been converted twice.
func (r *reader) passLineEnd() {
	size := 1
	if bytes.HasPrefix(r.rest, []byte("\r\n")) {
		size = 2
	} else if bytes.HasPrefix(r.rest, []byte("\r\r\n")) {
		size = 3
	}
	if r.line == 0 {
		r.onlyCR = size == 1 && bytes.HasPrefix(r.rest, []byte("\r"))
	}
	if r.onlyCR {
		size = 1
	}
	r.rest = r.rest[min(size, len(r.rest)):]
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
	case points > r.room.Points:
		return fmt.Errorf("its %d points are more than the limit leaves room for, which is %d: thin the cloud or crop it", points, r.room.Points)
	}
	r.Points = make([]geom.Vec, 0, points)
	return nil
}

// add is for a point that room has been reserved for.
func (r *reader) add(p [3]float64) {
	r.Points = append(r.Points, geom.Vec{X: p[0], Y: p[1], Z: p[2]})
}

// addUncounted is add for a file with no count in its header.
func (r *reader) addUncounted(p [3]float64) error {
	r.add(p)
	if len(r.Points) > r.room.Points {
		return fmt.Errorf("it has more points than the limit leaves room for, which is %d: thin it or crop it", r.room.Points)
	}
	return nil
}

// IsFinite is false for a point with a NaN or an infinite coordinate.
func IsFinite(p geom.Vec) bool { return p.X-p.X == 0 && p.Y-p.Y == 0 && p.Z-p.Z == 0 }

func (r *reader) dropUndefined() {
	faces := len(r.Faces)
	if r.Points, r.Faces = Finite(r.Points, r.Faces); len(r.Faces) < faces {
		r.warnf("%d faces have a corner that is not a finite number, and are passed over", faces-len(r.Faces))
	}
}

// Finite drops, in place, the points that are not finite and the faces that have one.
func Finite(points []geom.Vec, faces [][3]int) ([]geom.Vec, [][3]int) {
	undefined := func(p geom.Vec) bool { return !IsFinite(p) }
	if len(faces) > 0 && slices.ContainsFunc(points, undefined) {
		faces = slices.DeleteFunc(faces, func(f [3]int) bool {
			return undefined(points[f[0]]) || undefined(points[f[1]]) || undefined(points[f[2]])
		})
		places := make([]int, len(points)+1)
		for i, p := range points {
			places[i+1] = places[i]
			if IsFinite(p) {
				places[i+1]++
			}
		}
		for i, f := range faces {
			faces[i] = [3]int{places[f[0]], places[f[1]], places[f[2]]}
		}
	}
	return slices.DeleteFunc(points, undefined), faces
}

// checkEnd refuses records beyond those of the header. Writers pad a binary file with zeros.
func (r *reader) checkEnd() error {
	if len(bytes.Trim(r.rest, " \t\r\n\x00\x1a")) > 0 {
		return errors.New("the file holds more than its header says, and the rest would be lost: correct the header's counts")
	}
	return nil
}
