//! `,` and `.` on decimal numbers instead of bytes.

use std::io;

use super::Port;

/// Skips to the next digit, then reads a number and the byte after it. A `-` just before the
/// digits negates it, and it wraps at 32 bits. `None` if no digit is left.
pub fn read(port: &mut impl Port) -> io::Result<Option<u32>> {
    let (mut number, mut negative) = (None, false);
    while let Some(byte) = port.read()? {
        if let Some(digit) = char::from(byte).to_digit(10) {
            number = Some(number.unwrap_or(0u32).wrapping_mul(10).wrapping_add(digit));
        } else if number.is_some() {
            break;
        } else {
            negative = byte == b'-';
        }
    }
    Ok(number.map(|number| if negative { number.wrapping_neg() } else { number }))
}

/// Writes the number and a newline.
#[inline(never)]
pub fn write(port: &mut impl Port, number: u32) -> io::Result<()> {
    for place in (0..=number.checked_ilog10().unwrap_or(0)).rev() {
        port.write(b'0' + (number / 10u32.pow(place) % 10) as u8)?;
    }
    port.write(b'\n')
}
