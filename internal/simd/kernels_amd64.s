//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// ACCUMULATE adds scale (Y14) times a finished sum to the vector at offset(AX).
#define ACCUMULATE(sum, offset) \
	VFMADD213PD offset(AX), Y14, sum; \
	VMOVUPD     sum, offset(AX)

#define WIDE_ROW(offset, left, right) \
	VBROADCASTSD offset(AX), Y10; \
	VFMADD231PD  Y8, Y10, left; \
	VFMADD231PD  Y9, Y10, right

#define NARROW_ROW(offset, sum) \
	VBROADCASTSD offset(AX), Y10; \
	VFMADD231PD  Y8, Y10, sum

// c is covered with tiles of 4 rows by 8 or 4 columns, each summed in registers.
// DI, SI: the tile's rows of c and columns of a. DX: b. R8-R10: strides in
// bytes of c, a, b. R11: depth. R12: rows left. R13: column in bytes.
TEXT ·addTMulAVX2(SB), NOSPLIT, $0-32
	MOVQ         c+0(FP), AX
	MOVQ         Matrix_Data(AX), DI
	MOVQ         Matrix_Rows(AX), R12
	MOVQ         Matrix_Stride(AX), R8
	MOVQ         a+16(FP), AX
	MOVQ         Matrix_Data(AX), SI
	MOVQ         Matrix_Rows(AX), R11
	MOVQ         Matrix_Stride(AX), R9
	MOVQ         b+24(FP), AX
	MOVQ         Matrix_Data(AX), DX
	MOVQ         Matrix_Stride(AX), R10
	SHLQ         $3, R8
	SHLQ         $3, R9
	SHLQ         $3, R10
	VBROADCASTSD scale+8(FP), Y14

rows:
	XORQ R13, R13

tile:
	VXORPD Y0, Y0, Y0
	VXORPD Y2, Y2, Y2
	VXORPD Y4, Y4, Y4
	VXORPD Y6, Y6, Y6
	MOVQ   SI, AX
	LEAQ   (DX)(R13*1), BX
	LEAQ   32(R13), CX
	CMPQ   CX, R8
	MOVQ   R11, CX
	JEQ    narrow
	VXORPD Y1, Y1, Y1
	VXORPD Y3, Y3, Y3
	VXORPD Y5, Y5, Y5
	VXORPD Y7, Y7, Y7

wide:
	VMOVUPD (BX), Y8
	VMOVUPD 32(BX), Y9
	WIDE_ROW(0, Y0, Y1)
	WIDE_ROW(8, Y2, Y3)
	WIDE_ROW(16, Y4, Y5)
	WIDE_ROW(24, Y6, Y7)
	ADDQ    R9, AX
	ADDQ    R10, BX
	DECQ    CX
	JNZ     wide
	LEAQ    (DI)(R13*1), AX
	ACCUMULATE(Y0, 0)
	ACCUMULATE(Y1, 32)
	ADDQ    R8, AX
	ACCUMULATE(Y2, 0)
	ACCUMULATE(Y3, 32)
	ADDQ    R8, AX
	ACCUMULATE(Y4, 0)
	ACCUMULATE(Y5, 32)
	ADDQ    R8, AX
	ACCUMULATE(Y6, 0)
	ACCUMULATE(Y7, 32)
	ADDQ    $64, R13
	CMPQ    R13, R8
	JLT     tile
	JMP     next

narrow:
	VMOVUPD (BX), Y8
	NARROW_ROW(0, Y0)
	NARROW_ROW(8, Y2)
	NARROW_ROW(16, Y4)
	NARROW_ROW(24, Y6)
	ADDQ    R9, AX
	ADDQ    R10, BX
	DECQ    CX
	JNZ     narrow
	LEAQ    (DI)(R13*1), AX
	ACCUMULATE(Y0, 0)
	ADDQ    R8, AX
	ACCUMULATE(Y2, 0)
	ADDQ    R8, AX
	ACCUMULATE(Y4, 0)
	ADDQ    R8, AX
	ACCUMULATE(Y6, 0)

next:
	LEAQ (DI)(R8*4), DI
	ADDQ $32, SI
	SUBQ $4, R12
	JGT  rows
	VZEROUPPER
	RET

// AX: the next 8 or 4 entries of y. SI: the same columns of a. R9: bytes of a row left.
TEXT ·addTMulVecAVX2(SB), NOSPLIT, $0-32
	MOVQ         a+16(FP), AX
	MOVQ         Matrix_Data(AX), SI
	MOVQ         Matrix_Rows(AX), R11
	MOVQ         Matrix_Stride(AX), R8
	SHLQ         $3, R8
	MOVQ         R8, R9
	MOVQ         y+0(FP), AX
	MOVQ         x+24(FP), DX
	VBROADCASTSD scale+8(FP), Y14

columns:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	MOVQ   SI, BX
	XORQ   CX, CX
	CMPQ   R9, $32
	JEQ    narrow

wide:
	VBROADCASTSD (DX)(CX*8), Y2
	VFMADD231PD  (BX), Y2, Y0
	VFMADD231PD  32(BX), Y2, Y1
	ADDQ         R8, BX
	INCQ         CX
	CMPQ         CX, R11
	JLT          wide
	ACCUMULATE(Y0, 0)
	ACCUMULATE(Y1, 32)
	ADDQ         $64, AX
	ADDQ         $64, SI
	SUBQ         $64, R9
	JGT          columns
	VZEROUPPER
	RET

narrow:
	VBROADCASTSD (DX)(CX*8), Y2
	VFMADD231PD  (BX), Y2, Y0
	ADDQ         R8, BX
	INCQ         CX
	CMPQ         CX, R11
	JLT          narrow
	ACCUMULATE(Y0, 0)
	VZEROUPPER
	RET

TEXT ·addMulVecAVX2(SB), NOSPLIT, $0-24
	MOVQ a+8(FP), AX
	MOVQ Matrix_Data(AX), SI
	MOVQ Matrix_Rows(AX), R11
	MOVQ Matrix_Stride(AX), R8
	SHLQ $3, R8
	MOVQ y+0(FP), DI
	MOVQ x+16(FP), DX

row:
	VXORPD Y0, Y0, Y0
	XORQ   CX, CX

dot:
	VMOVUPD      (DX)(CX*1), Y1
	VFMADD231PD  (SI)(CX*1), Y1, Y0
	ADDQ         $32, CX
	CMPQ         CX, R8
	JLT          dot
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VADDSD       (DI), X0, X0
	VMOVSD       X0, (DI)
	ADDQ         $8, DI
	ADDQ         R8, SI
	DECQ         R11
	JNZ          row
	VZEROUPPER
	RET

// DI: the row to solve, which is number R10. DX: its row of L. R9: the column in bytes.
TEXT ·solveLowerAVX2(SB), NOSPLIT, $0-16
	MOVQ factor+0(FP), DX
	MOVQ m+8(FP), AX
	MOVQ Matrix_Data(AX), SI
	MOVQ Matrix_Rows(AX), R11
	MOVQ Matrix_Stride(AX), R8
	SHLQ $3, R8
	MOVQ SI, DI
	XORQ R10, R10

row:
	VBROADCASTSD (DX)(R10*8), Y2
	XORQ         R9, R9

column:
	VMOVUPD (DI)(R9*1), Y0
	LEAQ    (SI)(R9*1), BX
	XORQ    CX, CX
	TESTQ   R10, R10
	JEQ     scale

above:
	VBROADCASTSD (DX)(CX*8), Y1
	VFNMADD231PD (BX), Y1, Y0
	ADDQ         R8, BX
	INCQ         CX
	CMPQ         CX, R10
	JLT          above

scale:
	VMULPD  Y2, Y0, Y0
	VMOVUPD Y0, (DI)(R9*1)
	ADDQ    $32, R9
	CMPQ    R9, R8
	JLT     column
	ADDQ    R8, DI
	LEAQ    (DX)(R11*8), DX
	INCQ    R10
	CMPQ    R10, R11
	JLT     row
	VZEROUPPER
	RET

// FOUR_LANES does a quarter of an instruction. Y4 holds the sign bit of the second product.
#define FOUR_LANES(offset) \
	VMOVUPD     offset(DI)(AX*1), Y0; \
	VXORPD      offset(DI)(DX*1), Y4, Y1; \
	VMULPD      offset(DI)(BX*1), Y0, Y0; \
	VFMADD231PD offset(DI)(R9*1), Y1, Y0; \
	VMOVUPD     Y0, offset(DI)(R8*1)

TEXT ·runAVX2(SB), NOSPLIT, $0-32
	MOVQ     program+0(FP), SI
	MOVQ     count+8(FP), CX
	MOVQ     registers+16(FP), DI
	MOVQ     lanes+24(FP), R10
	VPCMPEQQ Y6, Y6, Y6
	VPSLLQ   $63, Y6, Y6

instruction:
	MOVL         Instruction_Result(SI), R8
	MOVL         Instruction_A(SI), AX
	MOVL         Instruction_B(SI), BX
	MOVL         Instruction_C(SI), DX
	MOVL         Instruction_D(SI), R9
	VBROADCASTSS Instruction_Sign(SI), Y4
	VANDPD       Y6, Y4, Y4
	FOUR_LANES(0)
	CMPQ         R10, $4
	JLE          next
	FOUR_LANES(32)
	CMPQ         R10, $8
	JLE          next
	FOUR_LANES(64)
	CMPQ         R10, $12
	JLE          next
	FOUR_LANES(96)

next:
	ADDQ $Instruction__size, SI
	DECQ CX
	JNZ  instruction
	VZEROUPPER
	RET

// TERM takes one step of Horner's rule in z (Y2), for the sine in Y3 and the cosine in Y4.
#define TERM(i) \
	VBROADCASTSD (sincosConstants_sine+8*i)(R8), Y5; \
	VBROADCASTSD (sincosConstants_cosine+8*i)(R8), Y6; \
	VFMADD213PD  Y5, Y2, Y3; \
	VFMADD213PD  Y6, Y2, Y4

// It follows Sincos. Y14 gathers the largest square of an angle.
TEXT ·sincosAVX2(SB), NOSPLIT, $0-48
	MOVQ         sin+0(FP), DI
	MOVQ         cos+8(FP), DX
	MOVQ         angle+16(FP), SI
	MOVQ         lanes+24(FP), CX
	MOVQ         constants+32(FP), R8
	VBROADCASTSD sincosConstants_perTurn(R8), Y8
	VBROADCASTSD sincosConstants_rounder(R8), Y9
	VBROADCASTSD sincosConstants_head(R8), Y10
	VBROADCASTSD sincosConstants_tail(R8), Y11
	VPCMPEQQ     Y12, Y12, Y12
	VPSLLQ       $63, Y12, Y12
	VXORPD       Y14, Y14, Y14
	XORQ         AX, AX

four:
	VMOVUPD      (SI)(AX*8), Y0
	VMULPD       Y0, Y0, Y1
	VMAXPD       Y14, Y1, Y14
	VMOVAPD      Y9, Y1
	VFMADD231PD  Y8, Y0, Y1 // the quadrant is in the low bits
	VSUBPD       Y9, Y1, Y2
	VFNMADD231PD Y10, Y2, Y0
	VFNMADD231PD Y11, Y2, Y0 // r
	VMULPD       Y0, Y0, Y2
	VBROADCASTSD (sincosConstants_sine+64)(R8), Y3
	VBROADCASTSD (sincosConstants_cosine+64)(R8), Y4
	TERM(7)
	TERM(6)
	TERM(5)
	TERM(4)
	TERM(3)
	TERM(2)
	TERM(1)
	TERM(0)
	VMULPD       Y0, Y3, Y3
	VPSLLQ       $63, Y1, Y5 // odd quadrants swap the two
	VPSLLQ       $62, Y1, Y6
	VANDPD       Y12, Y6, Y6 // the sine's sign
	VBLENDVPD    Y5, Y4, Y3, Y0
	VBLENDVPD    Y5, Y3, Y4, Y1
	VXORPD       Y6, Y0, Y0
	VXORPD       Y6, Y5, Y5
	VXORPD       Y5, Y1, Y1
	VMOVUPD      Y0, (DI)(AX*8)
	VMOVUPD      Y1, (DX)(AX*8)
	ADDQ         $4, AX
	CMPQ         AX, CX
	JLT          four
	VEXTRACTF128 $1, Y14, X0
	VMAXPD       X0, X14, X0
	VUNPCKHPD    X0, X0, X1
	VMAXSD       X1, X0, X0
	VMOVSD       X0, largestSquare+40(FP)
	VZEROUPPER
	RET
