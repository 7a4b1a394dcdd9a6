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

// MULADD does four lanes. Y4 and Y5 hold the sign bits of the product and of c.
#define MULADD(offset) \
	VXORPD      offset(DI)(AX*1), Y4, Y0; \
	VXORPD      offset(DI)(DX*1), Y5, Y1; \
	VFMADD231PD offset(DI)(BX*1), Y0, Y1; \
	VMOVUPD     Y1, offset(DI)(R8*1)

TEXT ·runAVX2(SB), NOSPLIT, $0-24
	MOVQ     program+0(FP), SI
	MOVQ     count+8(FP), CX
	MOVQ     registers+16(FP), DI
	VPCMPEQQ Y6, Y6, Y6
	VPSLLQ   $63, Y6, Y6

instruction:
	MOVL         MulAdd_result(SI), R8
	MOVL         MulAdd_a(SI), AX
	MOVL         MulAdd_b(SI), BX
	MOVL         MulAdd_c(SI), DX
	VBROADCASTSS MulAdd_signAB(SI), Y4
	VBROADCASTSS MulAdd_signC(SI), Y5
	VANDPD       Y6, Y4, Y4
	VANDPD       Y6, Y5, Y5
	MULADD(0)
	MULADD(32)
	MULADD(64)
	MULADD(96)
	ADDQ         $MulAdd__size, SI
	DECQ         CX
	JNZ          instruction
	VZEROUPPER
	RET
