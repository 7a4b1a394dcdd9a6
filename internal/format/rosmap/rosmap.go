package rosmap

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// The limits on a map.
const (
	MaxPixels     = 100_000_000
	maxImageBytes = 512 << 20
	maxYAMLBytes  = 1 << 20
)

// A cell's occupancy runs from Free to Occupied, or is Unknown.
const (
	Unknown  = -1
	Free     = 0
	Occupied = 100
)

// Map is an occupancy grid.
type Map struct {
	Width, Height int
	Resolution    float64
	Origin        [3]float64
	Cells         []int8 // row by row, from the bottom
	// Averaged is Cells as ROS 1 and Nav2 up to Humble read them: from the mean of the colour
	// channels, not from the luma. It is nil if every pixel has the same level both ways.
	Averaged []int8
	Image    string // the path that was read
}

// settings is a map's YAML file.
type settings struct {
	image          string
	resolution     float64
	origin         [3]float64
	mode           string
	negate         bool
	free, occupied float32 // thresholds, in the precision that the map server compares them in
}

// Load reads the map that a YAML file describes. Errors about the contents of
// either file are a *text.Error that names it.
func Load(path string) (*Map, error) {
	data, err := text.ReadFile(path, maxYAMLBytes)
	if err != nil {
		return nil, err
	}
	return Parse(data, path, ReadImage)
}

// ReadImage reads an image's file, up to the limit on its size.
func ReadImage(path string) ([]byte, error) { return text.ReadFile(path, maxImageBytes) }

// Parse is [Load] for the contents of the YAML file. It touches no file but through readImage.
func Parse(data []byte, path string, readImage func(path string) ([]byte, error)) (*Map, error) {
	s, root, err := parseSettings(data)
	if err != nil {
		return nil, text.InFile(path, err)
	}
	folder, _ := filepath.Split(path)
	imagePath := Resolve(folder, s.image)
	data, err = readImage(imagePath)
	if err != nil {
		return nil, &text.Error{File: path, Line: root.LineOf("image"), Path: "image", Message: imagePath + ": " + err.Error()}
	}
	picture, err := decodeImage(data)
	if err != nil {
		return nil, text.InFile(imagePath, err)
	}
	m := &Map{Width: picture.width, Height: picture.height, Resolution: s.resolution, Origin: s.origin, Image: imagePath}
	if m.Cells = s.cells(picture, picture.grey); picture.mean != nil {
		m.Averaged = s.cells(picture, picture.mean)
	}
	return m, nil
}

// Resolve returns the path for a name that is absolute, or relative to a folder.
func Resolve(folder, name string) string {
	if filepath.IsAbs(name) || folder == "" {
		return name
	}
	// Joining would cancel a .. against a folder that may be a symbolic link.
	const separator = string(filepath.Separator)
	return strings.TrimSuffix(folder, separator) + separator + filepath.FromSlash(name)
}

// parseSettings passes over unknown keys, as the map server does.
func parseSettings(data []byte) (s settings, root *tree.Node, err error) {
	source, _, err := text.Decode(data)
	if err != nil {
		return s, nil, err
	}
	if root, err = tree.ParseYAML(source); err != nil {
		return s, nil, err
	}
	r := tree.Reader{Root: root}
	if root.Kind != tree.Map {
		r.Failf(root, "expected a ROS map's YAML file, with keys such as image and resolution")
	}
	s = settings{
		image:      r.Text(r.Need(root, "image")),
		resolution: r.Number(r.Need(root, "resolution")),
		origin:     r.Triple(r.Need(root, "origin"), "x, y, yaw"),
		mode:       r.Choice(root.Get("mode"), "trinary", "scale", "raw"),
		negate:     readSwitch(&r, r.Need(root, "negate")),
		free:       readThreshold(&r, r.Need(root, "free_thresh")),
		occupied:   readThreshold(&r, r.Need(root, "occupied_thresh")),
	}
	switch {
	case r.Err() != nil:
	case s.image == "":
		r.Failf(root.Get("image"), "names no file")
	case s.resolution <= 0:
		r.Failf(root.Get("resolution"), "must be positive, in metres per pixel")
	case s.free > s.occupied && s.mode != "raw":
		r.Failf(root.Get("free_thresh"), "is above occupied_thresh, which would make occupied cells free")
	}
	return s, root, r.Err()
}

func readSwitch(r *tree.Reader, n *tree.Node) bool {
	word := text.Keyword(r.Text(n))
	if on := slices.Contains([]string{"true", "yes", "y", "on"}, word); on || slices.Contains([]string{"false", "no", "n", "off"}, word) {
		return on
	}
	return r.Count(n) != 0
}

func readThreshold(r *tree.Reader, n *tree.Node) float32 {
	v := r.Number(n)
	if v < 0 || v > 1 {
		r.Failf(n, "must be between 0 and 1, not %g", v)
	}
	return float32(v)
}

func (s *settings) cells(p *picture, levels []uint8) []int8 {
	var occupancy [256]int8
	for grey := range occupancy {
		occupancy[grey] = s.occupancy(uint8(grey))
	}
	cells := make([]int8, len(levels))
	for y := range p.height {
		row, top := cells[(p.height-1-y)*p.width:][:p.width], y*p.width
		Translate(row, levels[top:][:p.width], &occupancy)
		for x := 0; p.translucent != nil && s.mode != "raw" && x < p.width; x++ {
			if p.translucent[top+x] {
				row[x] = Unknown
			}
		}
	}
	return cells
}

// occupancy is the value of an opaque pixel.
func (s *settings) occupancy(grey uint8) int8 {
	if s.mode == "raw" {
		if grey > Occupied {
			return Unknown
		}
		return int8(grey)
	}
	level := float32(grey) / 255
	if !s.negate {
		level = 1 - level
	}
	switch {
	case level <= s.free:
		return Free
	case level >= s.occupied:
		return Occupied
	case s.mode == "scale":
		return int8(math.Round(float64((level - s.free) / (s.occupied - s.free) * Occupied)))
	}
	return Unknown
}
