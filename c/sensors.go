//go:build libobca

package main

// #include "entry.h"
import "C"

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

//export goSceneSetGrid
func goSceneSetGrid(handle C.uintptr_t, g *C.obca_grid, first *C.uint8_t, costs bool) bool {
	return changeScene(handle, func(s service.Scene) (service.Scene, error) {
		if g == nil || g.width == 0 || g.height == 0 || g.width > rosmap.MaxPixels/g.height {
			return s, fmt.Errorf("the grid must have from 1 to %d cells", rosmap.MaxPixels)
		}
		grid := &scenario.Grid{Width: int(g.width), Height: int(g.height), Resolution: float64(g.resolution)}
		copy(grid.Origin[:], numbersOf(&g.origin[0], 3, "origin"))
		switch count, free := g.width*g.height, bool(g.unknown_is_free); {
		case g.threshold < 0 || g.threshold >= math.MaxUint8 || !costs && g.threshold > rosmap.Occupied:
			return s, fmt.Errorf("the threshold is %d, which no cell that is known can reach", g.threshold)
		case costs:
			cells, threshold := view((*uint8)(first), count, "cells"), uint8(g.threshold)
			grid.Blocked, grid.Warning = scenario.FromCosts(cells, threshold, free), rosmap.WarnOfOnes(cells, math.MaxUint8, threshold)
			grid.Values, grid.Highest = scenario.ValuesOfCosts(cells, threshold)
		default:
			cells, threshold := view((*int8)(unsafe.Pointer(first)), count, "cells"), int8(g.threshold)
			grid.Blocked, grid.Warning = scenario.FromOccupancy(cells, threshold, free), rosmap.WarnOfOnes(cells, rosmap.Unknown, threshold)
			grid.Values, grid.Highest = scenario.ValuesOfOccupancy(cells, threshold)
		}
		return s.WithBulk(s.Obstacles, &scenario.Map{Grid: grid}), nil
	})
}

//export goSceneSetCloud
func goSceneSetCloud(handle C.uintptr_t, name *C.char, c *C.obca_cloud) bool {
	return changeScene(handle, func(s service.Scene) (service.Scene, error) {
		named := textOf(name, "name")
		if named == "" || c == nil {
			return s, errors.New("a cloud needs a name, and cannot be NULL")
		}
		cloud := scenario.Cloud{Radius: float64(c.radius)}
		if c.z_low != 0 || c.z_high != 0 {
			cloud.Z = &scenario.Range{Min: float64(c.z_low), Max: float64(c.z_high)}
		}
		if c.dimensions != 3 && (c.dimensions != 2 || cloud.Z != nil || world.SpecOf(s.Vehicle).Dim != 2) {
			return s, errors.New("a point needs 3 dimensions, or 2 for a vehicle on the ground with no range of heights")
		}
		cloud.Points = pointsOf(c)
		others := slices.DeleteFunc(slices.Clone(s.Obstacles), func(o scenario.Obstacle) bool { return o.Name == named })
		return s.WithBulk(append(others, scenario.Obstacle{Name: named, Shape: cloud}), s.Map), nil
	})
}

// pointsOf reads bytes, since a point in a message need not be aligned.
func pointsOf(c *C.obca_cloud) []geom.Vec {
	size, read := C.size_t(4), func(b []byte) float64 { return float64(math.Float32frombits(binary.NativeEndian.Uint32(b))) }
	if c.doubles {
		size, read = 8, func(b []byte) float64 { return math.Float64frombits(binary.NativeEndian.Uint64(b)) }
	}
	const most = 1 << 30
	width, stride := size*c.dimensions, c.stride
	if stride == 0 {
		stride = width
	}
	if stride < width || c.count > most/stride {
		panic(misuse(fmt.Sprintf("%d points with a stride of %d bytes overlap, or are too many", c.count, stride)))
	}
	if c.count == 0 {
		return nil
	}
	data, points := view((*byte)(c.points), (c.count-1)*stride+width, "points"), make([]geom.Vec, c.count)
	for i := range points {
		at := data[C.size_t(i)*stride:]
		if points[i] = (geom.Vec{X: read(at), Y: read(at[size:])}); c.dimensions == 3 {
			points[i].Z = read(at[2*size:])
		}
	}
	return points
}
