package pointcloud

import "errors"

// mostExpansion is that of LZF's longest reference: 264 bytes for 3.
const mostExpansion = 88

var errDamaged = errors.New("the compressed data is damaged")

// decompress expands LZF data of a known size. The top three bits of a control byte are 0 before a
// run of literal bytes, and otherwise give the length of a copy from earlier in the output.
func decompress(packed []byte, size int) ([]byte, error) {
	out := make([]byte, 0, size)
	for len(packed) > 1 {
		length, low := int(packed[0]>>5), int(packed[0]&31)
		if packed = packed[1:]; length == 0 {
			if low >= len(packed) || len(out)+low >= size {
				return nil, errDamaged
			}
			out, packed = append(out, packed[:low+1]...), packed[low+1:]
			continue
		}
		if length == 7 {
			length, packed = length+int(packed[0]), packed[1:]
		}
		if len(packed) == 0 {
			return nil, errDamaged
		}
		from := len(out) - (low<<8 | int(packed[0])) - 1
		if packed, length = packed[1:], length+2; from < 0 || len(out)+length > size {
			return nil, errDamaged
		}
		for i := range length { // a byte at a time, since the copy may overlap itself
			out = append(out, out[from+i])
		}
	}
	if len(packed) > 0 || len(out) != size {
		return nil, errDamaged
	}
	return out, nil
}
