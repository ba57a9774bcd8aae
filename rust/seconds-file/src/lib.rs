//! Writes a person's Parquet file of seconds, a block at a time.
//!
//! General writers look at each value of each column, and Polars' writes times in full, which takes 3 MB a
//! week. Here only the pages are our own: the `parquet` crate writes their headers and the footer.

mod columns;
mod encodings;

use std::io::Write;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ColumnChunkMetaData, KeyValue, ParquetMetaDataReader};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use zstd::zstd_safe::CCtx;

pub use crate::columns::Column;
use crate::encodings::{Encoded, encode};

/// A day and a half. Readers skip by row group, and hold one at a time.
const GROUP_ROWS: usize = 1 << 17;

pub struct SecondsFile {
    writer: SerializedFileWriter<Vec<u8>>,
    compressor: CCtx<'static>,
}

impl SecondsFile {
    /// `template` is a Parquet file without rows, whose schema and metadata this one gets.
    pub fn new(template: &[u8]) -> Result<Self> {
        let template = ParquetMetaDataReader::new().parse_and_finish(&Bytes::copy_from_slice(template))?;
        let template = template.file_metadata();
        let properties = WriterProperties::builder()
            .set_offset_index_disabled(true)
            .set_key_value_metadata(template.key_value_metadata().cloned())
            .build();
        let schema = template.schema_descr().root_schema_ptr();
        let writer = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties))?;
        Ok(Self { writer, compressor: CCtx::create() })
    }

    /// Adds `rows` rows. The columns are those of the template, in its order.
    pub fn append(&mut self, columns: &[Column<'_>], rows: usize) -> Result<()> {
        let descriptions = self.writer.schema_descr().columns().to_vec();
        if descriptions.len() != columns.len() || !columns.iter().all(|column| column.has_rows(rows)) {
            return Err(ParquetError::General(
                "the columns are not those of the template, or differ in length".into(),
            ));
        }
        for first in (0..rows).step_by(GROUP_ROWS) {
            let rows = first..rows.min(first + GROUP_ROWS);
            let mut group = self.writer.next_row_group()?;
            for (column, description) in columns.iter().zip(&descriptions) {
                let encoded = encode(column, rows.clone());
                let (chunk, closing) = chunk(encoded, rows.len(), description, &mut self.compressor)?;
                group.append_column(&chunk, closing)?;
            }
            group.close()?;
        }
        Ok(())
    }

    /// The whole file. `footer` is added to the template's own metadata.
    pub fn finish(mut self, footer: Vec<(String, String)>) -> Result<Vec<u8>> {
        for (key, value) in footer {
            self.writer.append_key_value_metadata(KeyValue::new(key, value));
        }
        self.writer.into_inner()
    }
}

/// A column's pages in one row group, and what the footer says of them.
fn chunk(
    encoded: Encoded,
    rows: usize,
    description: &ColumnDescPtr,
    compressor: &mut CCtx<'static>,
) -> Result<(Bytes, ColumnCloseResult)> {
    if encoded.statistics.physical_type() != description.physical_type() || description.max_def_level() != 1 {
        return Err(ParquetError::General(format!(
            "{} has another type in the template",
            description.name()
        )));
    }
    let mut sink = TrackedWrite::new(Vec::new());
    let mut pages = SerializedPageWriter::new(&mut sink);
    let (mut encodings, mut plain_bytes) = (vec![Encoding::RLE, encoded.encoding], 0);
    let has_dictionary = encoded.dictionary.is_some();
    if let Some((entries, bytes)) = encoded.dictionary {
        let (buf, size) = compressed(&[bytes], compressor)?;
        let (num_values, encoding) = (entries as u32, Encoding::PLAIN);
        let page = Page::DictionaryPage { buf, num_values, encoding, is_sorted: false };
        plain_bytes += pages.write_page(CompressedPage::new(page, size))?.uncompressed_size;
        encodings.push(encoding);
    }
    let (buf, size) = compressed(&encoded.parts, compressor)?;
    let page = Page::DataPage {
        buf,
        num_values: rows as u32,
        encoding: encoded.encoding,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    };
    let data = pages.write_page(CompressedPage::new(page, size))?;
    let bytes = Bytes::from(sink.into_inner()?);
    let metadata = ColumnChunkMetaData::builder(description.clone())
        .set_encodings(encodings)
        .set_num_values(rows as i64)
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_total_compressed_size(bytes.len() as i64)
        .set_total_uncompressed_size((plain_bytes + data.uncompressed_size) as i64)
        .set_dictionary_page_offset(has_dictionary.then_some(0))
        .set_data_page_offset(data.offset as i64)
        .set_statistics(encoded.statistics)
        .build()?;
    let closing = ColumnCloseResult {
        bytes_written: bytes.len() as u64,
        rows_written: rows as u64,
        metadata,
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    };
    Ok((bytes, closing))
}

/// One Zstandard frame, in which each part has code tables of its own; and the size before.
fn compressed(parts: &[Vec<u8>], compressor: &mut CCtx<'static>) -> Result<(Bytes, usize)> {
    let size: usize = parts.iter().map(Vec::len).sum();
    let mut frame = zstd::Encoder::with_context(Vec::new(), compressor);
    frame.set_parameter(zstd::zstd_safe::CParameter::CompressionLevel(1))?;
    frame.set_pledged_src_size(Some(size as u64))?;
    for part in parts {
        frame.write_all(part)?;
        frame.flush()?;
    }
    Ok((frame.finish()?.into(), size))
}
