package scenario

import (
	"cmp"
	"encoding/base64"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// The limits on the points of all a scenario's clouds.
const (
	maxCloudPoints = 20_000_000
	// maxInlinePoints is lower, since a document may come from anyone and compressed data is small.
	maxInlinePoints = 2_000_000
	// maxListedPoints is the size above which a cloud is written as data.
	maxListedPoints = 20_000
)

const tooManyInline = "a document cannot hold more than %d points inline: thin the cloud or crop it"

// Cloud is a ball of Radius round each of its Points. It is an obstacle of its own: not a body, nor
// a member of a [Union]. For a planar vehicle the points are projected. It may be empty.
type Cloud struct {
	File   string     // the PCD or PLY file that Load reads the Points from
	Points []geom.Vec // one with a NaN or an infinite coordinate is no return, and is passed over
	Radius float64
	Z      *Range // only the points within this height count; nil: all
}

func (Cloud) isShape() {}

// Counts reports whether a point is part of the obstacle.
func (c Cloud) Counts(p geom.Vec) bool {
	return p.X-p.X == 0 && p.Y-p.Y == 0 && p.Z-p.Z == 0 && (c.Z == nil || c.Z.Min <= p.Z && p.Z <= c.Z.Max)
}

// ParseCloud returns the points in the contents of a PCD or a PLY file.
func ParseCloud(data []byte) ([]geom.Vec, error) {
	read, err := pointcloud.Parse(data, maxCloudPoints)
	if err != nil {
		return nil, inFile("", err)
	}
	return read.Points, nil
}

// unread tells a cloud whose file has yet to be read.
func (c Cloud) unread() bool { return c.File != "" && c.Points == nil }

func (d *decoder) cloud(n *tree.Node) Cloud {
	if !d.Mapping(n, "file", "points", "data", "radius", "z") {
		return Cloud{}
	}
	c := Cloud{File: d.Text(n.Get("file")), Radius: d.Number(n.Get("radius"))}
	if z := tree.Given(n.Get("z")); z != nil {
		if ends := d.Numbers(z); len(ends) == 2 {
			c.Z = &Range{ends[0], ends[1]}
		} else {
			d.Failf(z, "expected [low, high]")
		}
	}
	switch points, data := n.Get("points"), n.Get("data"); {
	case c.File != "" && points == nil && data == nil:
	case c.File == "" && points != nil && data == nil:
		c.Points = d.cloudPoints(points, c.Z != nil)
	case c.File == "" && points == nil && data != nil:
		if read, err := pointcloud.Parse(d.base64(data), max(maxInlinePoints-d.inlinePoints, 0)); err != nil {
			d.Failf(data, "%v", err)
		} else if c.Points = read.Points; read.Warning != "" {
			d.warnings = append(d.warnings, "cloud: "+read.Warning)
		}
	default:
		d.Failf(n, "give one of file, a PCD or a PLY; points, a list; or data, such a file in base64")
	}
	d.inlinePoints += len(c.Points)
	return c
}

func (d *decoder) cloudPoints(n *tree.Node, sliced bool) []geom.Vec {
	packed := d.Packed(n)
	if packed == nil || len(packed.Shape) != 2 || packed.Shape[1] > 3 {
		return tree.Each(&d.Reader, n, "a list of points, as in [[0, 0], [1, 2]]", func(p *tree.Node) geom.Vec {
			return d.cloudPoint(p, tree.Each(&d.Reader, p, "a list of numbers", d.reading), sliced)
		})
	}
	if d.inlinePoints+packed.Shape[0] > maxInlinePoints {
		d.Failf(n, tooManyInline, maxInlinePoints)
		return nil
	}
	points, v := make([]geom.Vec, packed.Shape[0]), make([]float64, packed.Shape[1])
	for i := 0; i < len(points) && d.Err() == nil; i++ {
		for k := range v {
			v[k] = packed.At(i*len(v) + k)
		}
		points[i] = d.cloudPoint(n, v, sliced)
	}
	return points
}

func (d *decoder) cloudPoint(n *tree.Node, v []float64, sliced bool) geom.Vec {
	switch {
	case len(v) == 3:
		return geom.Vec{X: v[0], Y: v[1], Z: v[2]}
	case len(v) == 2 && d.spec.Dim == 2 && !sliced:
		return geom.Vec{X: v[0], Y: v[1]}
	case sliced:
		d.Failf(n, "expected 3 numbers, since z picks points by their height, but found %d", len(v))
	default:
		d.Failf(n, "expected %d numbers, but found %d", d.spec.Dim, len(v))
	}
	return geom.Vec{}
}

// reading is a coordinate, which a beam without a return may have left null, NaN or infinite.
func (d *decoder) reading(n *tree.Node) float64 {
	if v, err := strconv.ParseFloat(strings.Replace(n.Text, ".", "", 1), 64); n.Kind == tree.Null || err == nil && v-v != 0 {
		return math.NaN()
	}
	return d.Number(n)
}

// base64 reads bytes that may be folded over lines, with or without padding.
func (d *decoder) base64(n *tree.Node) []byte {
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(d.Text(n)), ""), "="))
	if err != nil {
		d.Failf(n, "expected base64: %v", err)
	}
	return data
}

func newBase64(data []byte) tree.Node { return tree.NewString(base64.StdEncoding.EncodeToString(data)) }

// encode writes the points inline, with those outside Z, so that Z can still be changed.
func (c Cloud) encode(dim int) tree.Node {
	n, kept := newMapping(), slices.DeleteFunc(slices.Clone(c.Points), func(p geom.Vec) bool { return !Cloud{}.Counts(p) })
	if c.Z != nil || slices.ContainsFunc(kept, func(p geom.Vec) bool { return p.Z != 0 }) {
		dim = 3
	}
	n.withNonzero("radius", c.Radius)
	if c.Z != nil {
		n.with("z", numbers([]float64{c.Z.Min, c.Z.Max}))
	}
	switch {
	case c.unread():
		n.with("file", tree.NewString(c.File))
	case len(kept) > maxListedPoints:
		n.with("data", newBase64(pointcloud.Encode(kept)))
	default:
		n.Add("points", tree.NewList(kept, func(p geom.Vec) tree.Node { return numbers([]float64{p.X, p.Y, p.Z}[:dim]) }))
	}
	return n.Node
}

// checkInlinePoints refuses to write a document that could not be read again.
func (s *Scenario) checkInlinePoints() *Error {
	points := 0
	for i, o := range s.Obstacles {
		c, _ := o.Shape.(Cloud)
		if points += len(c.Points); points > maxInlinePoints {
			return fault("cloud", tooManyInline, maxInlinePoints).at(i).under("obstacles")
		}
	}
	return nil
}

func (c *shapeChecker) checkCloud(cloud Cloud, moves bool) *Error {
	if e := cmp.Or(checkNotNegative(cloud.Radius).under("radius"), c.count(1)); e != nil {
		return e
	}
	switch c.points += len(cloud.Points); {
	case cloud.unread() && !c.filesMayBeUnread:
		return fault("", "the cloud has no points: only Load and ParseWithMaps read its file")
	case cloud.Z != nil && !(cloud.Z.Min <= cloud.Z.Max):
		return fault("z", "low is above high: %g > %g", cloud.Z.Min, cloud.Z.Max)
	case cloud.Z != nil && checkNumbers(cloud.Z.Min, cloud.Z.Max) != nil:
		return checkNumbers(cloud.Z.Min, cloud.Z.Max).under("z")
	case c.points > maxCloudPoints:
		return fault("", "the scenario's clouds have more than the limit of %d points", maxCloudPoints)
	case moves && len(cloud.Points) > maxShapeVertices:
		return fault("", "a cloud that moves has %d points, more than the limit of %d", len(cloud.Points), maxShapeVertices)
	}
	for i, p := range cloud.Points {
		if math.Abs(p.X)+math.Abs(p.Y)+math.Abs(p.Z) > maxMagnitude && cloud.Counts(p) {
			if e := checkNumbers(p.X, p.Y, p.Z); e != nil {
				return e.at(i).under("points")
			}
		}
	}
	if moves {
		return c.count(len(cloud.Points))
	}
	return nil
}

// readClouds reads the files that the clouds name.
func (s *Scenario) readClouds(resolve func(name string) string) error {
	room := maxCloudPoints
	for i := range s.Obstacles {
		c, _ := s.Obstacles[i].Shape.(Cloud)
		if !c.unread() {
			continue
		}
		path := resolve(c.File)
		data, err := text.ReadFile(path, pointcloud.MaxBytes)
		if err != nil {
			return fault("cloud.file", "%s: %v", path, err).at(i).under("obstacles")
		}
		read, err := pointcloud.Parse(data, room)
		if err != nil {
			return text.InFile(path, err)
		}
		if read.Warning != "" {
			s.named.warnings = append(s.named.warnings, text.Plain(path+": "+read.Warning))
		}
		c.Points, room = read.Points, room-len(read.Points)
		s.Obstacles[i].Shape, s.named.paths = c, append(s.named.paths, path)
	}
	return nil
}

// emptyClouds warns of a cloud that its heights, or its file, leave without a point.
func (w *warnings) emptyClouds(obstacles []Obstacle) {
	for i, o := range obstacles {
		if c, ok := o.Shape.(Cloud); ok && (c.File != "" || len(c.Points) > 0) && !slices.ContainsFunc(c.Points, c.Counts) {
			*w = append(*w, "obstacles["+strconv.Itoa(i)+"].cloud: no point is finite and within z, so it blocks nothing")
		}
	}
}

func cloudSchema() schema {
	return object(schema{
		"file":   schema{"type": "string"}.doc("A PCD or a PLY file, absolute or relative to the scenario"),
		"points": list(list(schema{"type": []string{"number", "null"}}, 2, 3), 0, 0).doc("One with a null is no return, and is passed over"),
		"data":   base64Schema().doc("The contents of a PCD or a PLY file, in base64"),
		"radius": number().with("minimum", 0).with("default", 0).doc("Of the ball round each point, m"),
		"z":      list(number(), 2, 2).doc("[low, high]: only the points within this height count"),
	}).exactlyOne("file", "points", "data").doc("A point cloud; for a planar vehicle it is projected")
}

func base64Schema() schema { return schema{"type": "string", "contentEncoding": "base64"} }
