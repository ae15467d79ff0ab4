<serv_op_data type="CREATE_TABLE">
  <op_data path="/TABLE_DEF_P/TABLE_NAME">book</op_data>
  <op_data path="/TABLE_DEF_P/TABLE_TEMP">FALSE</op_data>
  <op_data path="/TABLE_DEF_P/TABLE_IFNOTEXISTS">FALSE</op_data>
  <op_data path="/FIELDS_A">
    <gda_array_data>
      <gda_array_row>
        <gda_array_value colid="COLUMN_NAME">id</gda_array_value>
        <gda_array_value colid="COLUMN_TYPE">INTEGER</gda_array_value>
        <gda_array_value colid="COLUMN_SIZE" isnull="t"/>
        <gda_array_value colid="COLUMN_SCALE" isnull="t"/>
        <gda_array_value colid="COLUMN_NNUL" isnull="t"/>
        <gda_array_value colid="COLUMN_AUTOINC" isnull="t"/>
        <gda_array_value colid="COLUMN_UNIQUE" isnull="t"/>
        <gda_array_value colid="COLUMN_PKEY">TRUE</gda_array_value>
        <gda_array_value colid="COLUMN_DEFAULT" isnull="t"/>
        <gda_array_value colid="COLUMN_CHECK" isnull="t"/>
        <gda_array_value colid="COLUMN_COLLATE" isnull="t"/>
        <gda_array_value colid="COLUMN_CONFLICT" isnull="t"/>
      </gda_array_row>
      <gda_array_row>
        <gda_array_value colid="COLUMN_NAME">title</gda_array_value>
        <gda_array_value colid="COLUMN_TYPE">TEXT</gda_array_value>
        <gda_array_value colid="COLUMN_SIZE" isnull="t"/>
        <gda_array_value colid="COLUMN_SCALE" isnull="t"/>
        <gda_array_value colid="COLUMN_NNUL">TRUE</gda_array_value>
        <gda_array_value colid="COLUMN_AUTOINC" isnull="t"/>
        <gda_array_value colid="COLUMN_UNIQUE" isnull="t"/>
        <gda_array_value colid="COLUMN_PKEY" isnull="t"/>
        <gda_array_value colid="COLUMN_DEFAULT" isnull="t"/>
        <gda_array_value colid="COLUMN_CHECK" isnull="t"/>
        <gda_array_value colid="COLUMN_COLLATE" isnull="t"/>
        <gda_array_value colid="COLUMN_CONFLICT" isnull="t"/>
      </gda_array_row>
    </gda_array_data>
  </op_data>
</serv_op_data>
