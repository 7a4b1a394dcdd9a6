//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A NEON register holds two numbers, so a vector of Width takes a pair.

#define ZERO(low, high) \
	VEOR low.B16, low.B16, low.B16; \
	VEOR high.B16, high.B16, high.B16

// ROW adds a factor times the vector in V16 and V17 to a sum.
#define ROW(factor, low, high) \
	VFMLA V16.D2, factor.D2, low.D2; \
	VFMLA V17.D2, factor.D2, high.D2

// ACCUMULATE adds scale (V31) times a finished sum to the vector at R10.
#define ACCUMULATE(low, high) \
	VLD1  (R10), [V16.D2, V17.D2]; \
	VFMLA low.D2, V31.D2, V16.D2; \
	VFMLA high.D2, V31.D2, V17.D2; \
	VST1  [V16.D2, V17.D2], (R10)

// c is covered with tiles of 4 rows by 4 columns, each summed in registers.
// R0, R1: the tile's rows of c and columns of a. R2: b. R3-R5: strides in
// bytes of c, a, b. R6: depth. R7: rows left. R8: column in bytes.
TEXT ·addTMul(SB), NOSPLIT, $0-32
	MOVD c+0(FP), R10
	MOVD Matrix_Data(R10), R0
	MOVD Matrix_Rows(R10), R7
	MOVD Matrix_Stride(R10), R3
	MOVD a+16(FP), R10
	MOVD Matrix_Data(R10), R1
	MOVD Matrix_Rows(R10), R6
	MOVD Matrix_Stride(R10), R4
	MOVD b+24(FP), R10
	MOVD Matrix_Data(R10), R2
	MOVD Matrix_Stride(R10), R5
	LSL  $3, R3
	LSL  $3, R4
	LSL  $3, R5
	MOVD scale+8(FP), R10
	VDUP R10, V31.D2

rows:
	MOVD ZR, R8

tile:
	ZERO(V0, V1)
	ZERO(V2, V3)
	ZERO(V4, V5)
	ZERO(V6, V7)
	MOVD R1, R10
	ADD  R8, R2, R11
	MOVD R6, R9

sum:
	VLD1  (R11), [V16.D2, V17.D2]
	VLD4R (R10), [V20.D2, V21.D2, V22.D2, V23.D2]
	ROW(V20, V0, V1)
	ROW(V21, V2, V3)
	ROW(V22, V4, V5)
	ROW(V23, V6, V7)
	ADD   R4, R10
	ADD   R5, R11
	SUBS  $1, R9
	BNE   sum
	ADD   R8, R0, R10
	ACCUMULATE(V0, V1)
	ADD   R3, R10
	ACCUMULATE(V2, V3)
	ADD   R3, R10
	ACCUMULATE(V4, V5)
	ADD   R3, R10
	ACCUMULATE(V6, V7)
	ADD   $32, R8
	CMP   R3, R8
	BLT   tile
	ADD   R3<<2, R0
	ADD   $32, R1
	SUBS  $4, R7
	BGT   rows
	RET

// R10: the next 4 entries of y. R1: the same columns of a. R5: bytes of a row left.
TEXT ·addTMulVecNEON(SB), NOSPLIT, $0-32
	MOVD a+16(FP), R10
	MOVD Matrix_Data(R10), R1
	MOVD Matrix_Rows(R10), R6
	MOVD Matrix_Stride(R10), R4
	LSL  $3, R4
	MOVD R4, R5
	MOVD scale+8(FP), R10
	VDUP R10, V31.D2
	MOVD y+0(FP), R10
	MOVD x+24(FP), R2

columns:
	ZERO(V0, V1)
	MOVD R1, R11
	MOVD R2, R12
	MOVD R6, R9

sum:
	VLD1    (R11), [V16.D2, V17.D2]
	VLD1R.P 8(R12), [V20.D2]
	ROW(V20, V0, V1)
	ADD     R4, R11
	SUBS    $1, R9
	BNE     sum
	ACCUMULATE(V0, V1)
	ADD     $32, R10
	ADD     $32, R1
	SUBS    $32, R5
	BGT     columns
	RET

TEXT ·addMulVecNEON(SB), NOSPLIT, $0-24
	MOVD a+8(FP), R10
	MOVD Matrix_Data(R10), R1
	MOVD Matrix_Rows(R10), R6
	MOVD Matrix_Stride(R10), R4
	MOVD y+0(FP), R0
	MOVD x+16(FP), R2

row:
	ZERO(V0, V1)
	MOVD R2, R12
	MOVD R4, R9

dot:
	VLD1.P  32(R1), [V16.D2, V17.D2]
	VLD1.P  32(R12), [V18.D2, V19.D2]
	VFMLA   V16.D2, V18.D2, V0.D2
	VFMLA   V17.D2, V19.D2, V1.D2
	SUBS    $4, R9
	BGT     dot
	VDUP    V0.D[1], V2.D2
	VDUP    V1.D[1], V3.D2
	FMOVD   (R0), F4
	FADDD   F2, F0
	FADDD   F3, F1
	FADDD   F0, F4
	FADDD   F1, F4
	FMOVD.P F4, 8(R0)
	SUBS    $1, R6
	BNE     row
	RET

// TWO_LANES leaves its result in sum. V31 holds the sign bit of the second product.
#define TWO_LANES(a, b, c, d, sum) \
	VEOR  sum.B16, sum.B16, sum.B16; \
	VEOR  V31.B16, c.B16, c.B16; \
	VFMLA a.D2, b.D2, sum.D2; \
	VFMLA c.D2, d.D2, sum.D2

#define EIGHT_LANES \
	VLD1.P 64(R4), [V0.D2, V1.D2, V2.D2, V3.D2]; \
	VLD1.P 64(R5), [V4.D2, V5.D2, V6.D2, V7.D2]; \
	VLD1.P 64(R6), [V16.D2, V17.D2, V18.D2, V19.D2]; \
	VLD1.P 64(R7), [V20.D2, V21.D2, V22.D2, V23.D2]; \
	TWO_LANES(V0, V4, V16, V20, V24); \
	TWO_LANES(V1, V5, V17, V21, V25); \
	TWO_LANES(V2, V6, V18, V22, V26); \
	TWO_LANES(V3, V7, V19, V23, V27); \
	VST1.P [V24.D2, V25.D2, V26.D2, V27.D2], 64(R3)

TEXT ·runNEON(SB), NOSPLIT, $0-32
	MOVD program+0(FP), R0
	MOVD count+8(FP), R1
	MOVD registers+16(FP), R2
	MOVD lanes+24(FP), R9

instruction:
	MOVWU Instruction_Result(R0), R3
	MOVWU Instruction_A(R0), R4
	MOVWU Instruction_B(R0), R5
	MOVWU Instruction_C(R0), R6
	MOVWU Instruction_D(R0), R7
	MOVW  Instruction_Sign(R0), R8
	ADD   R2, R3
	ADD   R2, R4
	ADD   R2, R5
	ADD   R2, R6
	ADD   R2, R7
	AND   $(1<<63), R8
	VDUP  R8, V31.D2
	EIGHT_LANES
	CMP   $8, R9
	BLE   next
	EIGHT_LANES

next:
	ADD  $Instruction__size, R0
	SUBS $1, R1
	BNE  instruction
	RET
