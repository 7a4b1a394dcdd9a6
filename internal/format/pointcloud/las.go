package pointcloud

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Where things are in the header of a LAS file, by ASPRS's specifications 1.0 to 1.4.
const (
	lasMinorVersion = 25
	lasHeaderSize   = 94
	lasPointsStart  = 96
	lasRecordSize   = 105
	lasLegacyCount  = 107
	lasScales       = 131
	lasOffsets      = 155
	lasWaveforms    = 227 // from 1.3; also the size of the header before that
	lasExtended     = 235 // from 1.4: the start of the records after the points
	lasCount        = 247 // from 1.4
	lasLeastRecord  = 20
)

// readLAS reads every point, whatever its class. All formats of record start with x, y and z.
func (r *reader) readLAS() error {
	data := r.rest
	if len(data) < lasWaveforms {
		return errors.New("the header is cut short")
	}
	header, start := int(r.order.Uint16(data[lasHeaderSize:])), int(r.order.Uint32(data[lasPointsStart:]))
	size, count, end := int(r.order.Uint16(data[lasRecordSize:])), uint64(r.order.Uint32(data[lasLegacyCount:])), len(data)
	if header < lasWaveforms || start < header || start > len(data) || size < lasLeastRecord {
		return errors.New("the header is damaged, or the file is cut short")
	}
	later := func(at int, version byte) uint64 {
		if data[lasMinorVersion] < version || header < at+8 {
			return 0
		}
		return r.order.Uint64(data[at:])
	}
	for _, next := range []uint64{later(lasWaveforms, 3), later(lasExtended, 4)} {
		if next >= uint64(start) && next < uint64(end) {
			end = int(next)
		}
	}
	points := int(min(max(count, later(lasCount, 4)), math.MaxInt32))
	if err := r.reserve(points, size, end-start); err != nil {
		return err
	}
	whole, double := scalar{'I', 4}, scalar{'F', 8}
	var scale, offset, p [3]float64
	for k := range p {
		scale[k], offset[k] = double.read(data[lasScales+8*k:], r.order), double.read(data[lasOffsets+8*k:], r.order)
		if scale[k] == 0 || !(math.Abs(scale[k])+math.Abs(offset[k]) < 1e100) {
			return fmt.Errorf("the header is damaged: an axis has the scale %g and the offset %g", scale[k], offset[k])
		}
	}
	for record := range slices.Chunk(data[start:start+points*size], size) {
		for k := range p {
			p[k] = whole.read(record[4*k:], r.order)*scale[k] + offset[k]
		}
		r.add(p)
	}
	if unit := r.lasUnit(data[header:start]); unit != "" {
		r.warnf("its coordinates are said to be in %s, but are read as metres: reproject it, as with pdal translate", unit)
	}
	r.rest = data[start+points*size : end]
	return r.checkEnd()
}

// lasUnit looks through the records after the header for a unit other than the metre, in GeoTIFF's keys or in WKT.
func (r *reader) lasUnit(records []byte) string {
	const (
		headerBytes, idAt, lengthAt          = 54, 18, 20
		wkt, geoKeys                         = 2112, 34735
		modelType, geographic                = 1024, 2
		linearUnit, heightUnit, foot, usFoot = 3076, 4099, 9002, 9003
	)
	for len(records) >= headerBytes {
		id, body := r.order.Uint16(records[idAt:]), records[headerBytes:]
		body = body[:min(int(r.order.Uint16(records[lengthAt:])), len(body))]
		records = records[headerBytes+len(body):]
		switch lower := bytes.ToLower(body); {
		case id == wkt && bytes.Contains(lower, []byte("foot")):
			return "feet"
		case id == wkt && bytes.HasPrefix(lower, []byte("geog")):
			return "degrees"
		}
		for ; id == geoKeys && len(body) >= 8; body = body[8:] {
			switch key, value := r.order.Uint16(body), r.order.Uint16(body[6:]); {
			case (key == linearUnit || key == heightUnit) && (value == foot || value == usFoot):
				return "feet"
			case key == modelType && value == geographic:
				return "degrees"
			}
		}
	}
	return ""
}
