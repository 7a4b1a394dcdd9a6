package compose

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/filetype"
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// File is a file's name and contents.
type File struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// IsSensorData tells a cloud, a mesh, an OctoMap or a ROS map's YAML from a scenario.
func (f File) IsSensorData() bool {
	if role := filetype.OfName(f.Name).Role; role == filetype.Cloud || role == filetype.Mesh || role == filetype.OctoMap {
		return true
	}
	if hasExtension(f.Name, ".csv") { // a TPCAP case is one row or one column
		read, err := pointcloud.Parse(f.Data, inlineRoom)
		return err == nil && len(read.Points) > 1
	}
	const largestMapYAML = 1 << 16
	if len(f.Data) > largestMapYAML || !hasExtension(f.Name, ".yaml", ".yml") {
		return false
	}
	root, err := readTree(f.Data, f.Name)
	return err == nil && root.Get("image") != nil && root.Get("resolution") != nil
}

// Beside finds a ROS map's image among files that came with it, by its last name. It reads no file.
func Beside(files []File) func(name string) ([]byte, error) {
	return func(name string) ([]byte, error) {
		base := path.Base(strings.ReplaceAll(name, `\`, "/"))
		if i := slices.IndexFunc(files, func(f File) bool { return strings.EqualFold(f.Name, base) }); i >= 0 {
			return files[i].Data, nil
		}
		return nil, errors.New("open the map's YAML file and this image together")
	}
}

// inlineRoom is what a document can hold.
var inlineRoom = pointcloud.Room{Points: 2_000_000, Faces: 1_000_000}

const (
	// A cloud less high than this, in metres, is a scan of one plane.
	flatScan = 0.2
	// A flight keeps between these shares of the data's height, off the floor and below the ceiling.
	lowestShare, highestShare = 0.1, 0.75
)

// Sensed makes a scenario of a file of sensor data, with its ends in free space. readImage gives a ROS
// map's image. The vehicle is the one given if that is not nil and has room, and otherwise a small robot or a drone.
func Sensed(ctx context.Context, f File, readImage func(name string) ([]byte, error), vehicle *scenario.Vehicle) (*scenario.Scenario, error) {
	name := filepath.Base(f.Name)
	s, dim := &scenario.Scenario{Name: strings.TrimSuffix(name, filepath.Ext(name))}, 3
	switch {
	case bulkKey(name) != "":
		read, err := pointcloud.Parse(f.Data, inlineRoom)
		if err != nil {
			return nil, text.InFile(f.Name, err)
		}
		s.Warning = read.Warning
		s.Obstacles = []scenario.Obstacle{{Name: "the cloud", Shape: scenario.Cloud{Points: read.Points, Faces: read.Faces}}}
		if bulkKey(name) == "mesh" && len(read.Faces) > 0 {
			s.Obstacles[0] = scenario.Obstacle{Name: "the mesh", Shape: scenario.Mesh{Vertices: read.Points, Faces: read.Faces}}
		}
	case filetype.OfName(name).Role == filetype.OctoMap:
		binary, err := octomap.Read(f.Data)
		if err != nil {
			return nil, text.InFile(f.Name, err)
		}
		s.Map = &scenario.Map{OctoMap: binary, UnknownFree: true}
	default:
		m, err := rosmap.Parse(f.Data, f.Name, readImage)
		if err != nil {
			return nil, err
		}
		s.Map, dim = &scenario.Map{Grid: gridOf(m)}, 2
	}
	box, err := extentOf(ctx, s, dim)
	if err != nil {
		return nil, text.InFile(f.Name, err)
	}
	height := box.Hi.Z - box.Lo.Z
	box.Lo.Z, box.Hi.Z = box.Lo.Z+lowestShare*height, box.Lo.Z+highestShare*height
	if height < flatScan && s.Map == nil {
		dim = 2
	}
	if s.Map == nil || s.Map.Grid == nil { // nothing else keeps the vehicle to what has been seen
		s.Bounds = &scenario.Bounds{Min: tidy(box.Lo)[:dim], Max: tidy(box.Hi)[:dim]}
	}
	return s, placeVehicle(ctx, s, box, dim, vehicle)
}

func gridOf(m *rosmap.Map) *scenario.Grid {
	g := &scenario.Grid{Width: m.Width, Height: m.Height, Resolution: m.Resolution, Origin: m.Origin}
	g.Blocked, g.Unknown = scenario.FromOccupancy(m.Cells, rosmap.Free+1, false), make([]bool, len(m.Cells))
	for i, cell := range m.Cells {
		g.Unknown[i] = cell == rosmap.Unknown
	}
	return g
}

func usualVehicle(dim int) scenario.Vehicle {
	return exampleWith(map[int]string{2: "diffdrive", 3: "quadcopter"}[dim]).Vehicle
}

// placeVehicle tries an OctoMap's unknown space as blocked first.
func placeVehicle(ctx context.Context, s *scenario.Scenario, box index.Box, dim int, given *scenario.Vehicle) error {
	vehicles, isOctoMap := []scenario.Vehicle{usualVehicle(dim)}, s.Map != nil && s.Map.OctoMap != ""
	if given != nil && world.SpecOf(*given).Dim == dim && given.Equations == nil {
		vehicles = slices.Insert(vehicles, 0, *given)
	}
	for _, s.Vehicle = range vehicles {
		for _, unknownFree := range []bool{false, true} {
			if isOctoMap {
				s.Map.UnknownFree = unknownFree
			}
			if placed, err := placeEnds(ctx, s, box); placed || err != nil {
				return err
			} else if !isOctoMap {
				break
			}
		}
	}
	return nil // the plan will say what the ends overlap, and the user can see the data
}

// extentOf is the box around the map's cells, the cloud or the mesh.
func extentOf(ctx context.Context, s *scenario.Scenario, dim int) (index.Box, error) {
	box := index.Empty()
	if s.Map != nil && s.Map.Grid != nil {
		return world.GridBox(s.Map.Grid), nil
	}
	world.EachSensed(s, dim, index.Everywhere(), math.Inf(1), func(solid index.Box) { box = box.Union(solid) })
	if box.Lo.X > box.Hi.X {
		return box, errors.New("it has no obstacle to show")
	}
	if size := box.Hi.Sub(box.Lo).Norm(); !(size < 1e6) {
		return box, fmt.Errorf("it is %.3g km across: is it in metres?", size/1e3)
	}
	return box, ctx.Err()
}
